"""The schema of the planner's own rules."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from lcp_common.input.fields import Names, Way, Year, limit_by_year, lower_case, or_percent, to_amount
from lcp_common.input.schema import Record
from lcp_common.input.varying import LimitByYear

Counted = Literal["bought", "sold", "owned", "used", "stored", "overdue"]
CountOrShare = Annotated[LimitByYear, limit_by_year(or_percent(to_amount)), Way.LIMIT_BY_YEAR]


class Rule(Record):
    """One condition, which holds in every period whose first year lies from `from` to `until`."""

    count: Annotated[Literal[Counted, "age"], BeforeValidator(lower_case)] = Field(
        description="what is counted: bought, sold, owned, used, stored, overdue, or age for the average age",
        examples=["bought"],
    )
    of: Names = Field(
        (),
        description="the type, the group of types, or the list of them that is counted. The default is all vehicles",
        examples=["[EV, HYBRID]"],
    )
    at_least: CountOrShare | None = Field(
        None,
        description="the least that is allowed in each period. With share_of, it is a share",
        examples=["{2029: 50%, 2033: 100%}"],
    )
    at_most: CountOrShare | None = Field(
        None, description="the most that is allowed in each period. With share_of, it is a share", examples=["20"]
    )
    share_of: Annotated[Counted, BeforeValidator(lower_case)] | None = Field(
        None, description="another count, such as owned, of which the limit is a share", examples=["owned"]
    )
    among: Names = Field(
        (), description="the types or groups that share_of counts. The default is all vehicles", examples=["buses"]
    )
    since: Year | None = Field(None, alias="from", description="the first year in which it holds", examples=["2029"])
    until: Year | None = Field(None, description="the last year in which it holds", examples=["2035"])
    groups: Names = Field(
        (),
        alias="for",
        description="the departments (the roster's groups) whose positions are counted. The default is the whole fleet",
        examples=["[Police, Fire]"],
    )

    def holds_in(self, year: int) -> bool:
        return (self.since or 0) <= year and (self.until is None or year <= self.until)
