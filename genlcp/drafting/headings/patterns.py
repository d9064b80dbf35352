"""The words that headings of every kind are made of."""

from typing import NamedTuple


class Meaning(NamedTuple):
    """Something that a column may hold. The patterns match a heading's letters alone, in lower case."""

    about: str
    ranks: tuple[str, ...]
    """The likeliest first. Each must match the whole heading."""
    never: str
    """No heading with this in it."""
    perhaps: str = ""
    """A heading that could as well mean something else. It is pointed out, and never taken."""
    foreign: tuple[str, ...] = ()
    """The same as `ranks`, in French, German, Spanish and Portuguese, without accents and words such as `de`."""


THING = "(vehicle|veh|equipment|equip|eq|unit|asset|fleet|car|bus|truck|plant|inventory|property)"
NAME = "(name|desc|description)"
ACQUIRED = "(purchased?|purch|acquisition|acquired?|acquis|acq|cap(?=date)|bought|delivery|delivered|received)"
IN_SERVICE = "(inservice|inserv|insr?vc|service(start|entry)|startup|commissioned)"
REGISTERED = "(first)?(reg|registration|registered)"
DISTANCE = "(miles|mileage|km|kms|kilomet(er|re)s|distance|vmt|usage)"
YEARLY = "(annual|yearly|peryear|ayear|lastyear|fy|months|year)"
RUNNING = "(maintenance|maint|repairs?|upkeep|operating|running|opex|oandm)"
TO_DATE = "cumulative|lifetime|life|ltd|lifetodate|todate"
VEHICLE = "(vehicule|engin|parc|fahrzeug|kfz|vehiculo|veiculo|viatura|flota|frota|equipo|equipamento)"
COST = "(prix|cout|couts|valeur|montant|preis|kosten|wert|precio|coste?o?s?|valor|importe|preco|custos?|gastos?)"
