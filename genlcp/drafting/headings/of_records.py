"""What the columns may hold in a file of records that has a line for each event."""

from genlcp.drafting.headings.of_exports import MEANINGS
from genlcp.drafting.headings.patterns import (
    ACQUIRED,
    COST,
    DISTANCE,
    IN_SERVICE,
    NAME,
    REGISTERED,
    RUNNING,
    TO_DATE,
    YEARLY,
    Meaning,
)

_SOME_MONEY = "(costs?|amount|amt|charges?|expenses?|spend|total|value)"
_BILL = f"(wo|workorder|order|job|invoice|line|ticket|transaction|trans|actual|net|grand|extended|{RUNNING}|fuel)"
OF_RECORDS = {
    "records_id": Meaning("the vehicle that a line is about", (), never="^$"),
    "records_date": Meaning(
        "when it happened",
        (
            f"({_BILL}|service|reading|meter|fill|posting|posted)?(date|dt|datetime|timestamp)(id|key|time)?",
            "(date|dt)?(wo|workorder|job)?(completed?|completion|closed?|finish(ed)?|opened|open|created?|out|in)(date|dt|on|at|time)?",
            ".*date.*|month|period|yearmonth|when|day",
            "(fiscal|calendar|cal|service)?(year|yr)|fy",
        ),
        never=f"{ACQUIRED}|{IN_SERVICE}|{REGISTERED}|replac|due|update|todate|expir",
        foreign=("(date|datum|fecha|data).*|.*datum", "", "mois|monat|mes", "annee|jahr|ano|exercice"),
    ),
    "records_cost": Meaning(
        "all that a line cost",
        (
            f"{_BILL}?total{_BILL}?{_SOME_MONEY}?",
            f"{_BILL}*{_SOME_MONEY}+|{RUNNING}",
            f".*{RUNNING}.*{_SOME_MONEY}|{YEARLY}{RUNNING}",
        ),
        never=f"{TO_DATE}|permile|perkm|unit|pergal|perlit",
        foreign=(f"(montant|betrag|importe|gesamt|total)?{COST}(total|totale)?(ht|ttc)?|betrag",),
    ),
    "records_part": Meaning(
        "a part of that cost",
        (
            f"(total)?(labou?r|parts?|materials?|commercial|outside|vendor|sublet|contract(or)?|tires?|tyres?|misc|other)(total)?{_SOME_MONEY}?",
        ),
        never="hours|hrs",
    ),
    "records_reason": Meaning(
        "why the work was done",
        (
            ".*(reason|cause).*",
            f"({_BILL}|work|service|task|cost|expense)(type|class|category|code){NAME}?|category|type",
        ),
        never="fuel",
        foreign=("motif|nature|grund|ursache|motivo|causa",),
    ),
    "records_remark": Meaning(
        "what was done, in words",
        (f"({_BILL}|work|service|task)?(desc|description|notes?|comments?|remarks?|complaint|done|performed)",),
        never="^$",
    ),
    "records_meter": Meaning(
        "the meter's reading",
        (".*odo(meter)?.*|(current|last)?meter.*|reading", "mileage|miles|km|kms|kilomet(er|re)s"),
        never="date|type|previous|prior|prev|unit|uom",
        foreign=MEANINGS["odometer"].foreign,
    ),
    "records_distance": Meaning(
        "the distance that a line covers",
        (f"{DISTANCE}(driven|travell?ed|covered|run)|(trip|monthly|{YEARLY}){DISTANCE}|distance|usage",),
        never="^$",
    ),
    "records_quantity": Meaning(
        "the fuel that was taken",
        ("(fuel)?(gallons?|gals?|lit(er|re)s?)|fuel(qty|quantity|volume|used)", "qty|quantity|volume|units"),
        never="^$",
        foreign=("litres?|liter|litros", "quantite|menge|cantidad|quantidade"),
    ),
    "records_fluid": Meaning(
        "what was filled", ("(fuel|fluid|product).*(type|code|desc|description|name|grade)|fuel|product",), never="^$"
    ),
}
