"""The columns of vehicles that arrive together and leave together: from what they stand for to names, and back."""

from typing import NamedTuple

from lcp_common.fleet.names import Column, column_name


class HoldingCode(NamedTuple):
    """The subscripts of such a column."""

    vehicle: int
    arrival: int
    disposal: int
    variant: int = 0
    rebuilt_as: int = 0
    """The type that they are given up for, if they are not sold."""

    @property
    def column(self) -> str:
        dated = self.vehicle, self.arrival, self.disposal
        if self.arrival > 0 and self.rebuilt_as:
            return column_name(Column.BOUGHT_REBUILT, *dated, self.rebuilt_as)
        if self.arrival > 0:
            return column_name(Column.BOUGHT, *dated)
        if self.rebuilt_as:
            return column_name(Column.INHERITED_REBUILT, *dated, self.variant, self.rebuilt_as)
        if self.variant:
            return column_name(Column.INHERITED_DUE, *dated, self.variant)
        return column_name(Column.INHERITED, *dated)


def holding_code(kind: Column, subscripts: tuple[int, ...]) -> HoldingCode | None:
    """None for any other kind of column."""
    if kind is Column.BOUGHT_REBUILT:
        vehicle, arrival, disposal, rebuilt_as = subscripts
        return HoldingCode(vehicle, arrival, disposal, rebuilt_as=rebuilt_as)
    if kind in (Column.BOUGHT, Column.INHERITED, Column.INHERITED_DUE, Column.INHERITED_REBUILT):
        return HoldingCode(*subscripts)
    return None
