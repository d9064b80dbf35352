"""The categories of cost. The matrix, the budgets, the cost table and the charts all take them from here."""

from collections.abc import Callable
from dataclasses import dataclass

from lcp_common.fleet.schema.curve import Curve
from lcp_common.fleet.schema.model import Fleet
from lcp_common.fleet.schema.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class Category:
    """A kind of payment."""

    key: str
    """Its name in JSON and CSV."""
    is_purchase: bool = False
    """Part of the real outlay on new vehicles."""
    is_running: bool = False
    """Counted by operating budgets."""
    is_cash: bool = True
    """Money that changes hands within the plan, unlike the harm of keeping a vehicle past its life."""
    at_the_end: str | None = None
    """For what is settled when the plan ends, and belongs to no period: the title of its line in the cost table."""
    arises_in: Callable[[Fleet], bool] = lambda fleet: True
    """A report leaves out a category that its model cannot have."""

    @property
    def title(self) -> str:
        return self.key.replace("_", " ").capitalize()


def _any_type_has(key: str) -> Callable[[Fleet], bool]:
    return lambda fleet: any(getattr(vehicle, key) is not None for vehicle in fleet.vehicles.values())


DEVELOPMENT = Category("development", is_purchase=True)
PROCUREMENT = Category("procurement", is_purchase=True)
REBUILDS = Category("rebuilds", is_purchase=True, arises_in=_any_type_has("made_from"))
ORDERS = Category("orders", is_purchase=True, arises_in=_any_type_has("order_cost"))
GRANTS = Category("grants", is_purchase=True, arises_in=_any_type_has("grant"))
INSTALMENTS = Category("instalments", is_purchase=True, arises_in=_any_type_has("loan"))
OPERATING = Category("operating", is_running=True)
SWAPS = Category("swaps", is_running=True, arises_in=lambda fleet: bool(fleet.swaps and fleet.swap_cost))
MOTHBALLING = Category("mothballing", is_running=True)
RESOURCES = Category(
    "resources", is_running=True, arises_in=lambda fleet: any(each.price for each in fleet.resources.values())
)
OVERDUE = Category(
    "overdue", is_cash=False, arises_in=lambda fleet: any(each.has_overdue_cost for each in fleet.vehicles.values())
)
SALVAGE = Category("salvage")
TRUNCATION = Category("truncation", is_cash=False, at_the_end="Truncation credit")
STILL_OWED = Category("still_owed", is_cash=False, at_the_end="Loans still owed", arises_in=_any_type_has("loan"))

_ALL = (
    DEVELOPMENT,
    PROCUREMENT,
    REBUILDS,
    ORDERS,
    GRANTS,
    INSTALMENTS,
    OPERATING,
    SWAPS,
    MOTHBALLING,
    RESOURCES,
    OVERDUE,
    SALVAGE,
    STILL_OWED,
    TRUNCATION,
)


def price_category(curve: Curve) -> Category:
    """Where the price of a type, or of a program, belongs."""
    return REBUILDS if isinstance(curve, Vehicle) and curve.made_from else PROCUREMENT


def categories_of(fleet: Fleet) -> list[Category]:
    """The categories that this fleet's plans can pay, in the order of the cost table."""
    return [category for category in _ALL if category.arises_in(fleet)]
