"""Runs from the parameter deck of 1972: a name card, an integer card, a real card and any basis cards, stacked."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from bbcav2.control.log import COLUMNS, LP, NODES, NORMAL
from bbcav2.problem.original import Problem
from bbcav2.runs.run import Range, Run, check_range, forbidden
from lcp_common.base.errors import InputError, Refusal, quote
from lcp_common.exchange.tape9 import master_bounds
from lcp_common.formats.decks.cards import Field, Hopper
from lcp_common.input.values import to_name


def runs_from_deck(content: bytes, path: Path, problem: Problem, lacks_costs: bool) -> list[Run]:
    hopper = Hopper(content, path)
    runs = list[Run]()
    names = Counter[str]()
    while not (runs and hopper.is_empty):
        run = _run(hopper, problem, lacks_costs)
        names[run.name] += 1
        runs.append(run if names[run.name] == 1 else replace(run, name=f"{run.name} ({names[run.name]})"))
    return runs


def _run(hopper: Hopper, problem: Problem, lacks_costs: bool) -> Run:
    name = hopper.take_punched("a solution's name card").field(0, 40)
    if name.text[:8].strip().upper() in ("BASIC", "KEY", "NULL") and name.text[8:].strip().isdigit():
        raise name.refused("expected a solution's name, but found a basis card", "Correct the count on the real card.")
    integer_fields = hopper.take("the integer card").fields([6] * 12)
    integers = [
        _at_least_zero(field, field.integer(f"integer parameter {at}")) for at, field in enumerate(integer_fields, 1)
    ]
    real_card = hopper.take("the real card")
    whats = "the tolerance", "the time limit", "the number of basis cards", "the print switch"
    real_fields = real_card.fields([12] * 4)
    tolerance, seconds, count, printing = (
        _at_least_zero(field, field.real(what)) for field, what in zip(real_fields, whats, strict=True)
    )
    if count % 1:
        raise real_fields[2].refused(f"expected a whole number of basis cards, but found {count:g}", "Correct it.")
    if integers[2] and lacks_costs:
        reason = f"the deck counts {integers[2]:.0f} concave columns, but there is no cost file, so there are none"
        raise integer_fields[2].refused(reason, "Name one with --costs; or for linear costs alone, add --no-costs.")
    _check_concave_columns(integer_fields[2], int(integers[2]), problem)

    # The 1972 report stops at bound ≥ best / (1 + ε). A blank field sets no limit.
    limits = {"gap": tolerance / (1 + tolerance), "seconds": seconds, "nodes": integers[11]}
    verbosity = NORMAL
    if printing and any(integers[5:8]):
        verbosity = LP
    elif printing:
        verbosity = COLUMNS if integers[10] else NODES
    bounds: dict[int, Range] = {}
    basis = []
    notes = []
    for number in range(int(count)):
        card = hopper.take(f"basis card {number + 1} of the {count:.0f} that card {real_card.number} counts")
        word, column = _basis_card(card.field(0, 8), card.field(8, 72), problem)
        if word == "NULL":
            bounds[column] = forbidden(problem, column)
            notes.append(f"NULL {column + 1} forbids {problem.describe_column(column)}")
        else:
            basis.append(column)
    try:
        title = to_name(name.text)
    except Refusal as refusal:
        raise InputError(refusal.at(name.place)) from None
    return Run(
        title, bounds, {key: value for key, value in limits.items() if value}, verbosity, tuple(basis), tuple(notes)
    )


def _basis_card(word: Field, number: Field, problem: Problem) -> tuple[str, int]:
    kind = word.text.upper()
    width = len(problem.matrix.column_names)
    if kind not in ("BASIC", "KEY", "NULL"):
        remedy = "Restore the missing card, or correct the count on the real card."
        raise word.refused(f"expected BASIC, KEY or NULL, but found {quote(word.text)}", remedy)
    column = number.integer("a column's number") - 1
    if not 0 <= column < width:
        raise number.refused(f"expected a column from 1 to {width}, but found {column + 1}", "See the .ref file.")
    try:
        if kind == "NULL":
            check_range(problem, column, (0, 0))
    except Refusal as refusal:
        raise InputError(refusal.at(number.place)) from None
    return kind, column


def _check_concave_columns(field: Field, count: int, problem: Problem) -> None:
    """The original counted the leading columns that GETPHI priced, so any fair reading of that passes."""
    fair = {len(problem.terms), max(problem.terms, default=-1) + 1, len(master_bounds(problem.matrix))}
    if count and count not in fair:
        choices = " or ".join(map(str, sorted(fair)))
        reason = f"expected the number of concave columns, {choices}, but found {count}"
        raise field.refused(reason, "Check that the deck is this matrix's, and that genlcp was given --curves.")


def _at_least_zero(field: Field, value: float) -> float:
    if not 0 <= value < 1e18:
        raise field.refused(f"expected 0 or more, but found {quote(field.text)}", "Correct it.")
    return value
