"""Learning curves for a card deck, which has none: the original kept them in FORTRAN."""

from dataclasses import replace
from pathlib import Path

from genlcp.forms.sheets.csv_reader import CSV_ENDINGS, read_csv
from genlcp.forms.sheets.gathering import Gathering
from genlcp.forms.sheets.layouts.layout import from_cell
from genlcp.forms.yaml_writer import flow
from lcp_common.base.errors import InputError, quote, suggest
from lcp_common.base.files import read_bytes
from lcp_common.fleet.schema.model import Fleet
from lcp_common.input.document import Document
from lcp_common.input.fields import Way
from lcp_common.input.schema import part_of
from lcp_common.input.yaml_reader import LARGEST_YAML, parse_yaml
from lcp_common.models.kinds import plain

CURVE_KEYS = ("first_unit_cost", "learning_exponent", "learning_rate", "prior_units", "price_points")


def with_curves(document: Document, path: Path) -> Document:
    curves = _read(path)
    if not isinstance(curves.data, dict):
        remedy = "Write a line for each, as in V03: {first_unit_cost: 3.5, learning_exponent: 0.85}."
        raise InputError(curves.fault((), "there are no curves here", remedy))
    vehicles = part_of(document.data, "vehicles", dict)
    by_case = {name.upper().replace("Ø", "O"): name for name in vehicles}
    faults = []
    done = set()
    for name in curves.data:
        curves = curves.with_tidy_keys((name,), CURVE_KEYS)
        vehicle = name if name in vehicles else by_case.get(name.upper().replace("Ø", "O"))
        if vehicle is None:
            faults.append(curves.fault((name,), f"unknown vehicle {quote(name)}", suggest(name, vehicles)))
        elif vehicle in done:
            faults.append(curves.fault((name,), f"{quote(vehicle)} has a curve already", "Keep one."))
        elif not isinstance(curves.data[name], dict):
            faults.append(curves.fault((name,), "this is not a curve", f"Give it keys: {', '.join(CURVE_KEYS)}."))
        else:
            done.add(vehicle)
            faults += curves.unknown_keys((name,), CURVE_KEYS)
            for key in (key for key in CURVE_KEYS if key in curves.data[name]):
                document = document.with_value(
                    ("vehicles", vehicle, key), curves.data[name][key], curves.place((name, key))
                )
    return replace(document, faults=(*document.faults, *curves.faults, *faults), notes=(*document.notes, *curves.notes))


def _read(path: Path) -> Document:
    if path.suffix.lower() not in CSV_ENDINGS:
        return parse_yaml(read_bytes(path, LARGEST_YAML), path)
    into = Gathering()
    for line in into.lines(read_csv([path], ["vehicle"])[0], "vehicle", CURVE_KEYS):
        curve = {key: from_cell(cell, Way.NUMBER, into) for key, cell in line.cells.items()}
        if into.put(into.data, (line.key.text,), curve, line.key.place):
            into.places |= {(line.key.text, key): cell.place for key, cell in line.cells.items()}
    return Document(str(path), into.data, into.places, tuple(into.faults), tuple(into.notes))


def curves_text(fleet: Fleet) -> str:
    """Empty if no vehicle has a curve."""
    curves = {
        name: {key: each[key] for key in CURVE_KEYS if key in each} for name, each in plain(fleet)["vehicles"].items()
    }
    return "".join(f"{flow(name)}: {flow(curve)}\n" for name, curve in curves.items() if curve)
