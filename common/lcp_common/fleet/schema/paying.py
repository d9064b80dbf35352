"""The schema of loans, and of the funds that pay for positions."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from lcp_common.base.errors import Refusal, in_part, quote
from lcp_common.input.document import tidy
from lcp_common.input.fields import Limit, Names, PlainNumber, Rate, Truth, Way, between, to_rate
from lcp_common.input.schema import Record
from lcp_common.input.values import Percent, to_whole_number

_to_term = between(1, 100, "Write a term of 1 to 100 years.", to_whole_number)


@dataclass(frozen=True)
class Loan:
    """Equal yearly instalments, of which the first is paid with the order."""

    years: int
    rate: float

    @classmethod
    def read(cls, value: object) -> "Loan":
        keys = {tidy(str(key)): key for key in value} if isinstance(value, dict) else {}
        if not isinstance(value, dict) or len(value) != 2 or keys.keys() != {"years", "rate"}:
            found = f"it has {' and '.join(keys)}" if keys else f"found {quote(value)}"
            raise Refusal(f"a loan needs its years and its rate, and {found}", "Write it as {years: 5, rate: 6%}.")
        with in_part(keys["years"]):
            years = int(_to_term(value[keys["years"]]))
        with in_part(keys["rate"]):
            return cls(years, to_rate(value[keys["rate"]]))

    def written(self) -> dict[str, Any]:
        return {"years": self.years, "rate": Percent(self.rate)}

    @property
    def instalment(self) -> float:
        """As a share of the sum that is borrowed: the payment of an annuity due."""
        return 1 / sum((1 + self.rate) ** -year for year in range(self.years))


LoanTerms = Annotated[Loan, PlainValidator(Loan.read), Way.BLOCK]


class Fund(Record):
    """The money that pays for some positions, such as a department's budget or a replacement reserve."""

    groups: Names = Field(
        (),
        alias="for",
        description=(
            "the departments (the roster's groups) whose vehicles it pays for. If it is blank, the fund pays for "
            "all that no other fund does"
        ),
        examples=["[Police, Fire]"],
    )
    balance: PlainNumber = Field(0.0, description="what the fund holds when the plan starts", examples=["250000"])
    income: Limit | None = Field(
        None,
        description="what is paid into the fund at the start of each year",
        examples=["{2027: 400000, growth: 3%}"],
    )
    interest: Rate = Field(0.0, description="the yearly rate that it earns", examples=["2%"])
    reserve: PlainNumber = Field(
        0.0, description="the least that the fund may hold after a year's payments", examples=["50000"]
    )
    carryover: Truth = Field(
        True,
        description="whether what is left at the end of a year can be spent later. If false, it lapses",
        examples=["false"],
    )
    keeps_resale: Truth = Field(
        True, description="whether the money from selling its vehicles goes back into the fund", examples=["false"]
    )

    def income_in(self, year: int) -> float:
        return (self.income.at(year) if self.income else None) or 0.0

    @property
    def carried(self) -> float:
        """What one unit that is left at a year's end is worth to it as the next year starts."""
        return 1 + self.interest if self.carryover else 0.0
