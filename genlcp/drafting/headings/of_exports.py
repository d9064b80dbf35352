"""What the columns may hold in a table that has a row for each vehicle."""

from genlcp.drafting.headings.patterns import (
    ACQUIRED,
    COST,
    DISTANCE,
    IN_SERVICE,
    NAME,
    REGISTERED,
    RUNNING,
    THING,
    TO_DATE,
    VEHICLE,
    YEARLY,
    Meaning,
)

_NUMBER = "(id|no|nr|num|nbr|number|code|tag)"
_WHEN = "(date|dt|year|yr|fy|fiscalyear)"
_MONEY = "(price|cost|amount|amt|value|val)"
_NOT_YEARLY = f"monthly|permonth|perweek|perday|{TO_DATE}"
_GROUP = "(department|dept|agency|directorate)"
_SMALLER_GROUP = (
    "(division|depot|bureau|garage|district|location|costcent(er|re)|costctr|organi[sz]ation|businessunit|servicearea)"
)
_REPLACED = "(replace|replacement|retire|retirement|changeover|endoflife)"
_FORESEEN = "(est|estimated|planned|scheduled|projected|target|expected|anticipated|proposed|budgeted|next|lc)"
_AT_ANOTHER_TIME = (
    f"(?<!since)({ACQUIRED}|{IN_SERVICE})|initial|orig|opening|prev|prior|next|due|warranty|oil|(last|at)(service|pm|inspection)|^pm"
    "|sale|disposal|achat|kauf|compra"
)

_PURCHASE = "(achat|acquisition|kauf|anschaffungs?|beschaffungs?|zugangs?|compra|adquisicion|aquisicao)"
_DATE = "(date|annee|datum|jahr|fecha|ano|data|dt)"
_KM = "(km|kms|kilometrage|kilometres?|kilometer|kilometraje|kilometros|quilometragem|quilometros)"
_A_YEAR = "(annuel(le)?s?|paran|peran|jahr(es)?|jahrlich(e)?|projahr|anual(es)?|anuais|porano|perano)"
_UPKEEP = "(entretien|reparations?|wartungs?|instandhaltungs?|reparatur|unterhalts?|mantenimiento|manutencao)"
_RENEWAL = "(remplacement|renouvellement|ersatz(beschaffung)?|reposicion|renovacion|sustitucion|substituicao|renovacao)"

MEANINGS = {
    "id": Meaning(
        "each vehicle's own number",
        (
            f"{THING}*{_NUMBER}|{THING}?unit|agencyfleetid|{THING}(numbers|nos)",
            f"{THING}|.*{THING}{_NUMBER}|{THING}?name",
            "vin.*|vrm|reg|.*(plate|registration|rego).*|licen[sc]e(no|number)?",
        ),
        never="replac|dept|parent|date|datum|fecha",
        foreign=(
            f"(interne)?(no?|num|numero|code|codigo|id)?{VEHICLE}(nr|nummer|id)?|prefixo|(no?|num|numero)(interne|interno|economico)",
            "immat(riculation)?|(amtliches|kfz)?kennzeichen|matricula|placas?|patente|plaque(immatriculation)?",
            "(no?|num|numero)?(inventaire|inventario|patrimonio|tombamento)|inventar(nr|nummer)|chassis?|bastidor",
        ),
    ),
    "type": Meaning(
        "its class",
        (
            f"{THING}?(class|classification|category|type){NAME}",
            f"{THING}?(class|classification|category|type)|cat(egory)?(grp|group)",
            f".*(class|category|type|body|bodystyle)({NAME}|code|id)?|class.*",
        ),
        never="replac|fuel|meter|engine|owner|fund|status|power|reporter|renewal|licen|drive|cost|carbur|combust",
        foreign=(
            f"(type|categorie|genre|tipo|categoria|clase|classe){VEHICLE}|{VEHICLE}(art|typ|klasse|kategorie)",
            "categorie|genre|art|typ|klasse|kategorie|tipo|categoria|clase|classe|especie",
            "carrosserie|segment|(sub)?famille|(sub)?familia|grupofamilia|aufbau|carroceria",
        ),
    ),
    "description": Meaning(
        "what it is, in words",
        (
            f"({THING}*|cat|class|category|type)(desc|descr|description)",
            f"{THING}?(year)?(make(per|and)?)?model(name)?",
            f"{THING}?(make|manufacturer|mfr|brand)",
        ),
        never="replac",
        foreign=(
            f"(designation|libelle|bezeichnung|beschreibung|descripcion|descricao|denominacao|denominacion){VEHICLE}?|fahrzeugbezeichnung",
            "((marque|marca|hersteller)(per|et|y|e)?)?(modele|modell|modelo)|referencia",
            "marque|marca|hersteller|fabricante|fabrikat",
        ),
    ),
    "year": Meaning(
        "when it was bought",
        (
            f"{_WHEN}?(of)?{ACQUIRED}({_WHEN}|on)?",
            f"{_WHEN}?(placed|put)?{IN_SERVICE}({_WHEN}|on)?",
            f".*({ACQUIRED}|{IN_SERVICE}).*{_WHEN}.*|.*{_WHEN}.*({ACQUIRED}|{IN_SERVICE}).*",
            f"{_WHEN}(of)?{REGISTERED}|{REGISTERED}{_WHEN}|first{REGISTERED}",
            f"{THING}?(model|mfg|manufactured?|build|construct|construction)?(year|yr)(built|of(manufacture|make))?",
        ),
        never=f"replac|{_MONEY}|{COST}",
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
        (f"{THING}?(current)?age(in)?(years|yrs|months|mo)?",),
        never="replac",
        foreign=(f"{VEHICLE}?alter|(antiguedad|edad|idade|anciennete){VEHICLE}?",),
    ),
    "price": Meaning(
        "its price",
        (
            f"{THING}?(total|original|orig)?({ACQUIRED}|{IN_SERVICE}|original|orig|historical|capital|capitali[sz]ed|unit|initial){_MONEY}",
            f"{THING}?(price|cost)(paid|new|each|basis)?|amountpaid",
            f".*price.*|.*({ACQUIRED}|{IN_SERVICE}|original){_MONEY}.*",
        ),
        never="fuel|sale|sold|salvage|per(?!unit|vehicle)|replac|residu|rest",
        foreign=(
            f"{COST}{_PURCHASE}(ht|ttc)?|{_PURCHASE}{COST}(netto|brutto)?|neupreis|ak(netto|brutto)?(in)?(t?eur)?",
            f"{COST}({VEHICLE}|ht|ttc)?",
        ),
    ),
    "replacement_cost": Meaning(
        "what replacing it would cost",
        (f"(est|estimated|current)?replace(ment)?{_MONEY}(est|estimate)?",),
        never="replacementvehicle|inflat|future|escalat",
        foreign=(f"{COST}{_RENEWAL}|wiederbeschaffungs{COST}",),
    ),
    "group": Meaning(
        "its department",
        (
            f".*{_GROUP}{NAME}|group",
            f".*{_GROUP}",
            f".*{_SMALLER_GROUP}{NAME}?|operator|operatingcompany|section|station",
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
            f"({TO_DATE}|total|current|last){DISTANCE}|{DISTANCE}({TO_DATE})|(current|last|latest)?meter(reading)?|mileage"
            "|meterlifetotal|(average|avg)lifetimemiles.*",
            "miles|km|kms|kilomet(er|re)s",
        ),
        never=f"replac|date(?<!todate)|type|start|begin|estimated|periodo|{_AT_ANOTHER_TIME}",
        foreign=(
            "(odometro|hodometro|compteur)(atual|actual|km)?|(km|kilometer|tacho)stand(int?km)?",
            f"{_KM}(actuels?|actual(es)?|atual|total|compteur)?|laufleistung",
        ),
    ),
    "distance": Meaning(
        "what it covers in a year",
        (f".*{YEARLY}.*{DISTANCE}.*|.*{DISTANCE}.*{YEARLY}.*", "distance"),
        never=f"replac|cost|gallon|{_NOT_YEARLY}",
        foreign=(f"{_KM}.*{_A_YEAR}|{_A_YEAR}({_KM}|(fahr|lauf)leistung)|fahrleistung.*",),
    ),
    "operating_cost": Meaning(
        "what it costs to run for a year",
        (f".*{YEARLY}.*{RUNNING}.*|.*{RUNNING}.*{YEARLY}.*", f"({RUNNING}(and)?)+(costs?|expenses?|spend)?"),
        never=f"replac|date|hours|permile|perkm|class|shop|count|interval|orders|plant|{_NOT_YEARLY}",
        perhaps=f".*{RUNNING}.*(costs?|expenses?|spend)|total{RUNNING}",
        foreign=(f".*{_UPKEEP}.*({_A_YEAR}|year)|{_A_YEAR}.*{_UPKEEP}.*", f"{COST}?{_UPKEEP}{COST}?"),
    ),
    "lifetime_cost": Meaning(
        "what it has cost to maintain since it was bought",
        (f"({TO_DATE}).*{RUNNING}.*|.*{RUNNING}.*({TO_DATE}).*",),
        never="replac|date(?<!todate)|yeartodate|hours|permile|perkm|count|orders|annual|peryear|average|avg",
        foreign=(f"{COST}?{_UPKEEP}{COST}?(cumules?|acumulad[oa]s?|kumuliert)",),
    ),
    "hours": Meaning(
        "its hour meter",
        (
            f"({TO_DATE}|total|current|last)?(engine|operating|run|machine|meter)?(hours?|hrs)(meter)?(reading|{TO_DATE})?",
        ),
        never="replac|^life(hours|hrs)$",
        foreign=("horametre|compteurhoraire|betriebsstunden|horometro|horimetro",),
    ),
    "yearly_hours": Meaning(
        "the hours that it works in a year",
        (f"{YEARLY}(engine|operating|run|usage)?(hours|hrs)|(engine|operating|run|usage)?(hours|hrs).*{YEARLY}",),
        never=f"replac|{_NOT_YEARLY}",
    ),
    "due": Meaning(
        "when it is to be replaced",
        (
            f"({_FORESEEN}|{THING})*{_REPLACED}(due)?{_WHEN}|{_WHEN}?due(for{_REPLACED}|year)?|{_REPLACED}due"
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
        never=f"remaining|{DISTANCE}|meter|hours",
        foreign=("duree(vie|utilisation|amortissement)|nutzungsdauer|nd|vidautil(estimada)?",),
    ),
    "count": Meaning(
        "how many vehicles a row stands for",
        (
            f"qty|quantity|{THING}?count|(no|number)of(units|vehicles|buses)|total(fleet)?(vehicles|units)",
            "activefleetvehicles",
        ),
        never="seat|passenger",
        foreign=(f"(quantite|qte|nombre|anzahl|stuck(zahl)?|cantidad|quantidade|qtde?)({VEHICLE}[se]?)?",),
    ),
    "status": Meaning(
        "whether it is still owned",
        (f"{THING}?(lifecycle|current|proc)?(status|state|disposition){NAME}?", ".*status.*"),
        never="date|pm|fuel|warranty|compliance|utili[sz]ation",
        foreign=(f"(statut|etat|zustand|estado|situacion|situacao){VEHICLE}?",),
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
    "low_use": Meaning(
        "a mark of being under-used",
        (
            "(is)?(under(used|utili[sz](ed|ation))|low(use|usage|utili[sz]ation))(flag)?|utili[sz]ation(flag|status|rating)?",
        ),
        never="^$",
    ),
    "mpg": Meaning("its miles to the gallon", ("(average|avg|actual)?mpg(year)?",), never="replac"),
}
