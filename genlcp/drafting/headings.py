"""What other people's headings are likely to mean."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from genlcp.drafting.cells.words import plain
from lcp_common.base.errors import bad_input, quote, suggest
from lcp_common.input.document import tidy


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


_THING = "(vehicle|veh|equipment|equip|eq|unit|asset|fleet|car|bus|truck|plant|inventory|property)"
_NUMBER = "(id|no|nr|num|nbr|number|code|tag)"
_NAME = "(name|desc|description)"
_ACQUIRED = "(purchased?|purch|acquisition|acquired?|acquis|acq|cap(?=date)|bought|delivery|delivered|received)"
_IN_SERVICE = "(inservice|inserv|insr?vc|service(start|entry)|startup|commissioned)"
_REGISTERED = "(first)?(reg|registration|registered)"
_WHEN = "(date|dt|year|yr|fy|fiscalyear)"
_MONEY = "(price|cost|amount|amt|value|val)"
_DISTANCE = "(miles|mileage|km|kms|kilomet(er|re)s|distance|vmt|usage)"
_YEARLY = "(annual|yearly|peryear|ayear|lastyear|fy|months|year)"
_RUNNING = "(maintenance|maint|repairs?|upkeep|operating|running|opex|oandm)"
_TO_DATE = "cumulative|lifetime|life|ltd|lifetodate|todate"
_NOT_YEARLY = f"monthly|permonth|perweek|perday|{_TO_DATE}"
_GROUP = "(department|dept|agency|directorate)"
_SMALLER_GROUP = (
    "(division|depot|bureau|garage|district|location|costcent(er|re)|costctr|organi[sz]ation|businessunit|servicearea)"
)
_REPLACED = "(replace|replacement|retire|retirement|changeover|endoflife)"
_FORESEEN = "(est|estimated|planned|scheduled|projected|target|expected|anticipated|proposed|budgeted|next|lc)"

_VEHICLE = "(vehicule|engin|parc|fahrzeug|kfz|vehiculo|veiculo|viatura|flota|frota|equipo|equipamento)"
_PURCHASE = "(achat|acquisition|kauf|anschaffungs?|beschaffungs?|zugangs?|compra|adquisicion|aquisicao)"
_DATE = "(date|annee|datum|jahr|fecha|ano|data|dt)"
_COST = "(prix|cout|couts|valeur|montant|preis|kosten|wert|precio|coste?o?s?|valor|importe|preco|custos?|gastos?)"
_KM = "(km|kms|kilometrage|kilometres?|kilometer|kilometraje|kilometros|quilometragem|quilometros)"
_A_YEAR = "(annuel(le)?s?|paran|peran|jahr(es)?|jahrlich(e)?|projahr|anual(es)?|anuais|porano|perano)"
_UPKEEP = "(entretien|reparations?|wartungs?|instandhaltungs?|reparatur|unterhalts?|mantenimiento|manutencao)"
_RENEWAL = "(remplacement|renouvellement|ersatz(beschaffung)?|reposicion|renovacion|sustitucion|substituicao|renovacao)"

MEANINGS = {
    "id": Meaning(
        "each vehicle's own number",
        (
            f"{_THING}*{_NUMBER}|{_THING}?unit|agencyfleetid|{_THING}(numbers|nos)",
            f"{_THING}|.*{_THING}{_NUMBER}|{_THING}?name",
            "vin.*|vrm|reg|.*(plate|registration|rego).*|licen[sc]e(no|number)?",
        ),
        never="replac|dept|parent|date|datum|fecha",
        foreign=(
            f"(interne)?(no?|num|numero|code|codigo|id)?{_VEHICLE}(nr|nummer|id)?|prefixo|(no?|num|numero)(interne|interno|economico)",
            "immat(riculation)?|(amtliches|kfz)?kennzeichen|matricula|placas?|patente|plaque(immatriculation)?",
            "(no?|num|numero)?(inventaire|inventario|patrimonio|tombamento)|inventar(nr|nummer)|chassis?|bastidor",
        ),
    ),
    "type": Meaning(
        "its class",
        (
            f"{_THING}?(class|classification|category|type){_NAME}",
            f"{_THING}?(class|classification|category|type)",
            f".*(class|category|type|body|bodystyle)({_NAME}|code|id)?|class.*",
        ),
        never="replac|fuel|meter|engine|owner|fund|status|power|reporter|renewal|licen|drive|cost|carbur|combust",
        foreign=(
            f"(type|categorie|genre|tipo|categoria|clase|classe){_VEHICLE}|{_VEHICLE}(art|typ|klasse|kategorie)",
            "categorie|genre|art|typ|klasse|kategorie|tipo|categoria|clase|classe|especie",
            "carrosserie|segment|(sub)?famille|(sub)?familia|grupofamilia|aufbau|carroceria",
        ),
    ),
    "description": Meaning(
        "what it is, in words",
        (
            f"{_THING}*(desc|descr|description)",
            f"{_THING}?(year)?(make(per|and)?)?model(name)?",
            f"{_THING}?(make|manufacturer|mfr|brand)",
        ),
        never="replac",
        foreign=(
            f"(designation|libelle|bezeichnung|beschreibung|descripcion|descricao|denominacao|denominacion){_VEHICLE}?|fahrzeugbezeichnung",
            "((marque|marca|hersteller)(per|et|y|e)?)?(modele|modell|modelo)|referencia",
            "marque|marca|hersteller|fabricante|fabrikat",
        ),
    ),
    "year": Meaning(
        "when it was bought",
        (
            f"{_WHEN}?(of)?{_ACQUIRED}({_WHEN}|on)?",
            f"{_WHEN}?(placed|put)?{_IN_SERVICE}({_WHEN}|on)?",
            f".*({_ACQUIRED}|{_IN_SERVICE}).*{_WHEN}.*|.*{_WHEN}.*({_ACQUIRED}|{_IN_SERVICE}).*",
            f"{_WHEN}(of)?{_REGISTERED}|{_REGISTERED}{_WHEN}|first{_REGISTERED}",
            f"{_THING}?(model|mfg|manufactured?|build|construct|construction)?(year|yr)(built|of(manufacture|make))?",
        ),
        never=f"replac|{_MONEY}|{_COST}",
        foreign=(
            f"{_DATE}{_PURCHASE}|{_PURCHASE}{_DATE}?",
            f"{_DATE}?(miseenservice|entree(parc)?|inbetriebnahme|alta|incorporacion|incorporacao|entrada)",
            "",
            f"{_DATE}?(premiere|ere|re|primera|primeira)?((miseen)?circulation|mec|immatriculation|matriculacion|matricula)"
            "|erstzulassung(sdatum)?|ez|zulassung(sdatum)?",
            "annee|millesime|baujahr|ano(fab|fabricacao|fabricacion|modelo)?(per)?(mod|modelo)?|annee(modele|fabrication)",
        ),
    ),
    "age": Meaning(
        "its age in years",
        (f"{_THING}?(current)?age(in)?(years|yrs|months|mo)?",),
        never="replac",
        foreign=(f"{_VEHICLE}?alter|(antiguedad|edad|idade|anciennete){_VEHICLE}?",),
    ),
    "price": Meaning(
        "its price",
        (
            f"{_THING}?(total|original|orig)?({_ACQUIRED}|{_IN_SERVICE}|original|orig|historical|capital|capitali[sz]ed|unit|initial){_MONEY}",
            f"{_THING}?(price|cost)(paid|new|each|basis)?|amountpaid",
            f".*price.*|.*({_ACQUIRED}|{_IN_SERVICE}|original){_MONEY}.*",
        ),
        never="fuel|sale|sold|salvage|per(?!unit|vehicle)|replac|residu|rest",
        foreign=(
            f"{_COST}{_PURCHASE}(ht|ttc)?|{_PURCHASE}{_COST}(netto|brutto)?|neupreis|ak(netto|brutto)?(in)?(t?eur)?",
            f"{_COST}({_VEHICLE}|ht|ttc)?",
        ),
    ),
    "replacement_cost": Meaning(
        "what replacing it would cost",
        (f"(est|estimated|current)?replace(ment)?{_MONEY}(est|estimate)?",),
        never="replacementvehicle|inflat|future|escalat",
        foreign=(f"{_COST}{_RENEWAL}|wiederbeschaffungs{_COST}",),
    ),
    "group": Meaning(
        "its department",
        (
            f".*{_GROUP}{_NAME}|group",
            f".*{_GROUP}",
            f".*{_SMALLER_GROUP}{_NAME}?|operator|operatingcompany|section|station",
            f".*({_GROUP}|{_SMALLER_GROUP}){_NUMBER}",
        ),
        never="replac",
        foreign=(
            "direction|departement|abteilung|amt|fachbereich|departamento|secretaria|direccion|concejalia|orgao",
            "service|affectation|dienststelle|bereich|servicio|area|dependencia|setor|lotacao",
            "site|lieu|societe|standort|kostenstelle|unidad|unidade|centrocuste?o|centrocoste|grupo",
        ),
    ),
    "odometer": Meaning(
        "its odometer",
        (
            ".*odo(meter)?(reading|miles|km)?",
            f"({_TO_DATE}|total|current|last){_DISTANCE}|{_DISTANCE}({_TO_DATE})|(current|last|latest)?meter(reading)?|mileage"
            "|meterlifetotal|(average|avg)lifetimemiles.*",
            "miles|km|kms|kilomet(er|re)s",
        ),
        never="replac|date(?<!todate)|type|start|begin|estimated|periodo",
        foreign=(
            "(odometro|hodometro|compteur)(atual|actual|km)?|(km|kilometer|tacho)stand(int?km)?",
            f"{_KM}(actuels?|actual(es)?|atual|total|compteur)?|laufleistung",
        ),
    ),
    "distance": Meaning(
        "what it covers in a year",
        (f".*{_YEARLY}.*{_DISTANCE}.*|.*{_DISTANCE}.*{_YEARLY}.*", "distance"),
        never=f"replac|cost|gallon|{_NOT_YEARLY}",
        foreign=(f"{_KM}.*{_A_YEAR}|{_A_YEAR}({_KM}|(fahr|lauf)leistung)|fahrleistung.*",),
    ),
    "operating_cost": Meaning(
        "what it costs to run for a year",
        (f".*{_YEARLY}.*{_RUNNING}.*|.*{_RUNNING}.*{_YEARLY}.*", f"({_RUNNING}(and)?)+(costs?|expenses?|spend)?"),
        never=f"replac|date|hours|permile|perkm|class|shop|count|interval|orders|plant|{_NOT_YEARLY}",
        perhaps=f".*{_RUNNING}.*(costs?|expenses?|spend)|total{_RUNNING}",
        foreign=(f".*{_UPKEEP}.*({_A_YEAR}|year)|{_A_YEAR}.*{_UPKEEP}.*", f"{_COST}?{_UPKEEP}{_COST}?"),
    ),
    "due": Meaning(
        "when it is to be replaced",
        (
            f"({_FORESEEN}|{_THING})*{_REPLACED}(due)?{_WHEN}|{_WHEN}?due(for{_REPLACED}|year)?|{_REPLACED}due"
            f"|{_FORESEEN}{_REPLACED}|{_FORESEEN}disposal{_WHEN}|{_WHEN}(of|to){_REPLACED}",
        ),
        never="pm|service|inspect|last|previous|prior",
        perhaps=f"duedate|.*{_REPLACED}(due)?{_WHEN}",
        foreign=(f"{_DATE}?{_RENEWAL}(prevue?|prevista)?{_DATE}?",),
    ),
    "life": Meaning(
        "its life in years",
        (
            "(useful|expected|economic|est|estimated)*(service)?life(cycle|span|expectancy|benchmark)?(in)?(years|yrs|months|mo)?"
            "|replacementcycle|ulb",
        ),
        never=f"remaining|{_DISTANCE}|meter|hours",
        foreign=("duree(vie|utilisation|amortissement)|nutzungsdauer|nd|vidautil(estimada)?",),
    ),
    "count": Meaning(
        "how many vehicles a row stands for",
        (
            f"qty|quantity|{_THING}?count|(no|number)of(units|vehicles|buses)|total(fleet)?(vehicles|units)",
            "activefleetvehicles",
        ),
        never="seat|passenger",
        foreign=(f"(quantite|qte|nombre|anzahl|stuck(zahl)?|cantidad|quantidade|qtde?)({_VEHICLE}[se]?)?",),
    ),
    "status": Meaning(
        "whether it is still owned",
        (f"{_THING}?(lifecycle|current|proc)?(status|state|disposition){_NAME}?", ".*status.*"),
        never="date|pm|fuel|warranty|compliance",
        foreign=(f"(statut|etat|zustand|estado|situacion|situacao){_VEHICLE}?",),
    ),
    "sold": Meaning(
        "when it was disposed of",
        (
            f"{_WHEN}?(of)?(sale|sold|disposal|disposed|disposition|auction|withdrawn|withdrawal|scrapped|retired|deact|deactivation|cancellation)({_WHEN}|on)?",
        ),
        never="planned|estimated|expected",
        foreign=(
            f"{_DATE}(vente|cession|sortie|reforme|venta|baja|venda|baixa)|(verkaufs|abgangs|abmelde){_DATE}"
            "|(verkauft|abgemeldet|ausgemustert)am|(vendu|cede)le?",
        ),
    ),
    "fuel": Meaning(
        "what drives it",
        ("fuel(type)?(code|desc)?|powertrain|propulsion|powersource",),
        never="cost",
        foreign=("(type)?(carburant|energie)|kraftstoff(art)?|antrieb(sart)?|(tipo)?(combustible|combustivel)",),
    ),
    "mpg": Meaning("its miles to the gallon", ("(average|avg|actual)?mpg(year)?",), never="replac"),
}
PERHAPS = 99
"""The rank of a heading that is only pointed out."""
MODEL_YEAR = 4
"""The rank, among those of `year`, of the year in which a vehicle was made."""

_UNIT = re.compile(r"[(\[].*|\b(usd|eur|gbp|cad|aud|chf|brl|k?[$€£]|(ex|excl?|incl?)\.? ?(vat|gst|tax))\b")
_SMALL_WORDS = re.compile(r"(?<![a-z])(de|du|des|del|da|do|d|la|le|l|der)(?![a-z])")


def rank_of(heading: str, key: str) -> int | None:
    """0 for the likeliest kind of heading; None if it is not likely at all."""
    ranks = [rank for rank in _ranks(heading[:120], key) if rank is not None]
    return min(ranks, default=None)


def names_a_vehicle(heading: str) -> bool:
    return bool(re.search(f"{_THING}|{_VEHICLE}", _letters(plain(heading))))


def is_foreign(heading: str, key: str) -> bool:
    in_english, in_another_language = _ranks(heading[:120], key)
    return in_english is None and in_another_language is not None


@lru_cache(maxsize=8192)
def _ranks(heading: str, key: str) -> tuple[int | None, int | None]:
    """In English, and in the other languages."""
    meaning = MEANINGS[key]
    text = plain(heading)
    if re.search(meaning.never, _letters(text)):
        return None, None
    spellings = text, _UNIT.sub("", text)
    in_english = _first_match([*enumerate(meaning.ranks), (PERHAPS, meaning.perhaps)], spellings)
    return in_english, _first_match(enumerate(meaning.foreign), [_SMALL_WORDS.sub("", each) for each in spellings])


def _first_match(patterns: Iterable[tuple[int, str]], spellings: Iterable[str]) -> int | None:
    letters = list(filter(None, map(_letters, spellings)))
    return next((rank for rank, pattern in patterns for each in letters if re.fullmatch(pattern, each)), None)


def _letters(heading: str) -> str:
    """`unit #` gives unitno, `miles/month` milespermonth, and `miles2020` milesyear."""
    spelt = heading[:80].replace("#", "no").replace("&", "and").replace("/", "per")
    return re.sub("[^a-z]", "", re.sub(r"(fy ?)?(19|20)\d\d", "year", spelt))


def chosen_headings(options: Iterable[str]) -> dict[str, str]:
    """From --column KEY=HEADING. An empty heading says that no column holds it."""
    chosen: dict[str, str] = {}
    for option in options:
        written, equals, heading = option.partition("=")
        place = f"--column {option}"
        key = tidy(written)
        if not equals:
            raise bad_input(place, "there is no '='", "Write it as --column type=Class.")
        if key not in MEANINGS:
            raise bad_input(place, f"unknown key {quote(written)}", suggest(key, MEANINGS))
        if key in chosen:
            raise bad_input(place, f"{key} is given twice", "Keep one.")
        chosen[key] = " ".join(heading.split())
    return chosen
