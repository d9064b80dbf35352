"""A plan set against the rule of thumb, which is what its manager would do without it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcp_common.base.errors import a_few
from lcp_common.fleet.rule_of_thumb import rule_of_thumb
from lcp_common.fleet.schema.model import Fleet
from repgen.content import Cell, Heading, Table
from repgen.fleet.pricing.priced import Priced, Totals
from repgen.meeting import Figure
from repgen.wording import money, percent, places_for, short_money

THE_RULE = "each year, replace the most overdue vehicles like for like, for as long as the money lasts"
TOTALS = [
    Heading("total_cost", "Total cost", "money"),
    Heading("cash", "Cash", "money"),
    Heading("penalty", "Penalty", "money"),
    Heading("end_worth", "Worth at the end", "money"),
    Heading("spending", "Spending", "money"),
    Heading("paid_out", "Paid out", "money"),
    Heading("bought", "Bought", "count"),
    Heading("overdue_years", "Overdue years", "count"),
]
OF_TOTALS = (
    "Cash is the total cost less the penalty for overdue vehicles, which nobody pays out. It is discounted, and net of "
    "the fleet's worth at the end. Spending is on new vehicles. Paid out adds the running costs and takes off the "
    "sales. Neither of those two is discounted. Overdue years add up the vehicles that are overdue in each year."
)


def cells_of(totals: Totals) -> list[Cell]:
    return [getattr(totals, heading.key) for heading in TOTALS]


def broken_by(priced: Priced) -> list[str]:
    """Each budget, limit and rule once, with the first time that it is broken."""
    firsts = {each.constraint.title: each.constraint.label for each in reversed(priced.broken)}
    return [f"the {label}" for label in reversed(firsts.values())]


class AgainstTheRule(NamedTuple):
    """Both are priced by the same code."""

    fleet: Fleet
    plan: Totals
    rule: Totals
    broken: Sequence[str]
    """What the rule does not keep to."""
    places: int

    @staticmethod
    def of(priced: Priced) -> "AgainstTheRule":
        rule = Priced(rule_of_thumb(priced.source))
        return AgainstTheRule(
            priced.plan.fleet, priced.totals, rule.totals, broken_by(rule), places_for(priced.turnover)
        )

    def table(self) -> Table:
        rows: list[list[Cell]] = [["plan", *cells_of(self.plan)], ["rule", *cells_of(self.rule)]]
        saved = [getattr(self.rule, heading.key) - getattr(self.plan, heading.key) for heading in TOTALS]
        headings = [Heading("way", "Way", "text"), *TOTALS]
        note = f"The rule is this: {THE_RULE}. {OF_TOTALS}"
        if self.broken:
            rows = [[*rows[0], None], [*rows[1], ", ".join(self.broken)]]
            headings.append(Heading("breaks", "Breaks", "text"))
        footer = ["rule less plan", *saved, None][: len(headings)]
        return Table("against_the_rule", "Against the rule of thumb", headings, rows, note, [footer])

    def figure(self) -> Figure:
        """For the top of the page, where the cash is what is asked about."""
        unit = self.fleet.unit
        cash, penalty = self._saved()
        title = f"Cash {'saved over' if cash >= 0 else 'spent beyond'} the rule of thumb"
        details = [f"{percent(abs(cash), self.rule.cash)} of the rule's"]
        if penalty:
            details.append(f"the penalty is {short_money(abs(penalty), unit)} {'less' if penalty > 0 else 'more'}")
        if self.broken:
            details.append("the rule breaks your limits")
        return Figure(title, short_money(abs(cash), unit), "; ".join(details))

    def _saved(self) -> tuple[float, float]:
        """In cash, and in penalty. Each is the difference between two figures as they are shown."""
        rule, plan = self.rule.rounded(self.places), self.plan.rounded(self.places)
        cash, penalty = (round(each, self.places) for each in (rule.cash - plan.cash, rule.penalty - plan.penalty))
        return cash, penalty

    def sentences(self) -> Iterator[str]:
        unit = self.fleet.unit
        cash, penalty = self._saved()
        saved = cash + penalty
        rule = "the rule of thumb, which replaces the most overdue vehicles first"
        size = f"{money(abs(saved), unit)} ({percent(abs(saved), self.rule.total_cost)})"
        parts = "That is all cash."
        if penalty:
            parts = f"It needs {_change(cash, unit)} in cash, and has {_change(penalty, unit)} in penalty."
        if not (cash or penalty):
            yield f"The plan saves nothing over {rule}."
        elif saved >= 0 > cash:
            yield (
                f"The plan saves no cash over {rule}. It needs {_change(cash, unit)} in cash, and has "
                f"{_change(penalty, unit)} in penalty, so its total cost is {size} lower."
            )
        elif saved >= 0:
            yield f"The plan saves {size} over {rule}. {parts}"
        else:
            yield f"The plan costs {size} more than {rule}. {parts}"
        if self.broken:
            yield f"The rule breaks {a_few(self.broken)}. The plan keeps to them all, and that is part of its cost."
        elif saved < 0:
            yield "The search stopped before it had found a plan as cheap as that. To go on, set a smaller gap."


def _change(saved: float, unit: str | None) -> str:
    return f"{money(abs(saved), unit)} {'less' if saved >= 0 else 'more'}"
