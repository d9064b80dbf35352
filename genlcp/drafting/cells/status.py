"""Whether a vehicle of an export is still owned, and whether it is marked as under-used."""

import re

import pandas as pd

from genlcp.drafting.cells.words import plain, words_of

_GONE = re.compile(
    r"\b(sold|dispos(ed|al)|retired|scrap(ped)?|auction(ed)?|surplus(ed)?|inactive|decommissioned|archived|totall?ed"
    r"|withdrawn|written off|write off|traded( in)?|salvaged|stolen|deleted|returned|not active"
    r"|vendue?s?|cedee?s?|reformee?s?|radiee?s?|volee?|epave|sortie?s?|detruite?|inactif"
    r"|verkauft|ausgemustert|abgemeldet|verschrottet|stillgelegt|gestohlen|totalschaden|ausgesondert|inaktiv"
    r"|vendid[oa]s?|baja|baixad[oa]s?|baixa|siniestrad[oa]|robad[oa]|roubad[oa]|leiload[oa]|alienad[oa]|desactivad[oa]|desativad[oa]|inac?tiv[oa]|sucata)\b"
)
_NOT_YET = re.compile(r"\b(to be|due|for|not(?! active)|un|a vendre|non|zu|nicht|por|para|no|nao)\b")
"""Before a word for gone, these say that the vehicle is not gone yet. After it, as in `sold for scrap`, they do not."""
_UNFINISHED = re.compile(
    r"\b(pending|awaiting|scheduled|planned|proposed|en attente|en cours|pendiente|aguardando|em processo)\b"
    r"|\b(due|no|non|not yet)$"
)
_UNDONE = re.compile(
    r"(?<!not )(?<!never )\b(recovered|unsold|still|found|reinstated|reactivated|cancell?ed|reversed"
    r"|returned to (service|fleet)|back in service|retrouvee?|wiedergefunden|recuperad[oa])\b"
    r"|^(active|in service|in use|operational)\b.*\b(replac|was|former|ex|from|for)"
)
"""These two count wherever they stand."""
_OWNED = re.compile(
    r"\b(active|in service|in use|available|reserve|spare|training|operational|assigned|actif|en service|disponible"
    r"|aktiv|im einsatz|in betrieb|activ[oa]|ativ[oa]|disponivel|em uso|em operacao|operativo)\b"
)
_LOW_USE = re.compile(r"\bunder ?(us|util)|\blow\b")
_YES = ("yes", "y", "true", "t", "1", "x", "oui", "vrai", "ja", "wahr", "si", "sim", "s")
_NO = ("no", "n", "false", "f", "0", "non", "faux", "nein", "falsch", "nao")
_FLAG_WORDS = r"(is |vehicle |unit |currently )*({})( flag| y n| yes no)?"
_GONE_FLAG = re.compile(
    _FLAG_WORDS.format("sold|disposed|retired|scrapped|withdrawn|inactive|archived|vendu|verkauft|vendido|baixado")
)
_OWNED_FLAG = re.compile(_FLAG_WORDS.format("active|in service|in use|in fleet|actif|aktiv|activo|ativo"))


def _spaced(text: str) -> str:
    return " ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def speaks_of_going(text: str) -> bool:
    return bool(_GONE.search(_spaced(text)))


def is_gone(text: str) -> bool:
    """`Sold` is gone. `Pending disposal` is not, and neither is a vehicle in reserve or one for training."""
    words = _spaced(text)
    if not (going := _GONE.search(words)) or _UNDONE.search(words) or _NOT_YET.search(words[: going.start()]):
        return False
    return not _UNFINISHED.search(words)


def is_in_use(text: str) -> bool:
    return bool(_OWNED.search(_spaced(text)))


def looks_like_a_status(cells: "pd.Series[str]") -> bool:
    """Whether most of a column's values are a few words that say whether a vehicle is in use."""
    counts = cells[cells != ""].value_counts()
    spaced = {_spaced(str(text)): count for text, count in counts.items()}
    telling = (
        count
        for text, count in spaced.items()
        if len(text.split()) <= 3 and (_GONE.search(text) or _OWNED.search(text))
    )
    return bool(2 * sum(telling) > counts.sum())


def flagged_as_gone(heading: str, cells: "pd.Series[str]") -> "pd.Series[bool] | None":
    """For a column such as `Sold` or `Active` that says yes or no, the rows that are gone. None for any other."""
    words = _spaced(heading)
    meaning_gone = _YES if _GONE_FLAG.fullmatch(words) else _NO if _OWNED_FLAG.fullmatch(words) else ()
    answers = cells.map(plain)
    return answers.isin(meaning_gone) if meaning_gone and answers.isin(["", *_YES, *_NO]).all() else None


def is_yes(text: str) -> bool:
    return plain(text) in _YES


def marks_of_low_use(heading: str, cells: "pd.Series[str]") -> "pd.Series[bool]":
    """A column headed `Utilization` says `Underutilized`, and one headed `Under-used` says yes."""
    asks = bool(_LOW_USE.search(_spaced(heading)))

    def is_a_mark(text: str) -> bool:
        words = _spaced(text)
        return (asks and is_yes(text)) or bool(_LOW_USE.search(words) and not re.search(r"\b(not|no|non)\b", words))

    return cells.map({text: is_a_mark(text) for text in cells.unique()}).astype(bool)
