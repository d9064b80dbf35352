"""The columns of vehicles that arrive together and leave together: from what they stand for to names, and back."""

from typing import NamedTuple

from common.fleet.names import Column, column_name


class HoldingCode(NamedTuple):
    """The subscripts of such a column."""

    vehicle: int
    arrival: int
    disposal: int
    variant: int = 0

    @property
    def column(self) -> str:
        if self.variant:
            return column_name(Column.INHERITED_DUE, *self)
        return column_name(Column.BOUGHT if self.arrival > 0 else Column.INHERITED, *self[:3])


HOLDING_COLUMNS = (Column.BOUGHT, Column.INHERITED, Column.INHERITED_DUE)
