import random

import pytest

import bbcav2
import genlcp
import repgen
from genlcp.examples import example_path
from tests.support import OWN_CASES, ROOT, TINY, cases, edited, make, plan, refusal, run, save

JOB = ROOT / "fixtures/old-job"
DECK = (JOB / "job.deck").read_text()
CARDS = DECK.splitlines()


def matrix_of(folder, model, **options):
    genlcp.generate(model, folder / "x.mps", **options)
    return (folder / "x.mps").read_text().partition("\n")[2]


@pytest.mark.parametrize(("path", "expected"), cases("decks"))
def test_known_decks_directly_and_as_yaml(tmp_path, path, expected):
    curves = OWN_CASES / "decks/curves.yaml"
    if expected == "refused":
        assert "card 75 'ENDTABLE', columns 1-72: expected alternative 6 of the 6 that card 68 counts" in refusal(
            tmp_path, path
        )
        return
    assert plan(tmp_path, path, curves=curves)["objective"] == pytest.approx(expected, rel=1e-5)
    genlcp.generate(path, tmp_path / "converted.yaml", curves=curves)
    assert plan(tmp_path, tmp_path / "converted.yaml")["objective"] == pytest.approx(expected, rel=1e-5)


def test_the_old_job_is_the_report_example(tmp_path):
    as_deck = matrix_of(tmp_path, JOB / "job.deck", curves=JOB / "job.curves.yaml")
    assert as_deck == matrix_of(tmp_path, example_path("report"))


SURVIVORS = {
    "padded, CRLF, Ctrl-Z": ("".join(f"{card:80}\r\n" for card in CARDS) + "\x1a").encode(),
    "records": "".join(f"{card:80}" for card in CARDS).encode(),
    "EBCDIC records": "".join(f"{card:80}" for card in CARDS).encode("cp037"),
    "EBCDIC lines": "\x85".join(CARDS).encode("cp037"),
    "lower case": DECK.lower().replace("v1  ", "V1  ", 1).encode(),
    "slashed O": DECK.replace("O", "Ø").encode("cp1252"),
    "blank zeros": DECK.replace("  0. ", "     ").replace("  0 ", "    ").encode(),
    "exponents": edited(DECK, ("   138.", "1.38E+2"), ("  265.", "2.65D2"), ("  104.", "1.04+2")).encode(),
    "serial numbers": "".join(
        f"{card:72}{number:08}\n" if len(card) < 71 else card + "\n" for number, card in enumerate(CARDS)
    ).encode(),
    "other widths": edited(DECK, (CARDS[0], "REPORT 1972 1986 5 1 8"), (" 1974 1975", "      1974      1975")).encode(),
    "task before periods": "\n".join(
        [
            *CARDS[: CARDS.index("PERIOD")],
            *CARDS[CARDS.index("TASK") : -1],
            *CARDS[CARDS.index("PERIOD") : CARDS.index("TASK")],
            "ENDTABLE",
        ]
    ).encode(),
}


@pytest.mark.parametrize("form", SURVIVORS)
def test_decks_as_they_survive_are_known_by_their_content(tmp_path, form):
    assert matrix_of(tmp_path, save(tmp_path, SURVIVORS[form], "DECK.DAT")) == matrix_of(tmp_path, JOB / "job.deck")


@pytest.mark.parametrize("number", range(len(CARDS)))
def test_any_dropped_card_is_noticed(tmp_path, number):
    said = refusal(tmp_path, save(tmp_path, "\n".join(CARDS[:number] + CARDS[number + 1 :]), "x.deck"))
    assert "x.deck, card " in said


def test_a_fault_gives_the_card_its_columns_and_what_was_expected(tmp_path):
    said = refusal(tmp_path, save(tmp_path, edited(DECK, ("0.99       0.6", "O.99       0.6")), "x.deck"))
    assert f"card 4 '{CARDS[3].replace('0.99', 'O.99')}', columns 31-40: expected the retention of V1, a number" in said
    said = refusal(tmp_path, save(tmp_path, edited(DECK, ("0.99       0.6", "1.99       0.6")), "x.deck"))
    assert "columns 31-40: vehicles.V1.retention: '1.99' is too large" in said


def large_model(seed):
    rng = random.Random(seed)

    def number(places=2):
        return round(rng.uniform(0.1, 9), places)

    vehicles = {
        f"BUS {n}": {
            "life": rng.randint(15, 25),
            "operating_cost": number(3),
            "unit_cost": number(),
            "salvage_value": number(),
        }
        for n in range(9)
    }
    vehicles["BUS 0"] |= {"inherited": {year: rng.randint(0, 9) for year in range(1956, 1972)}, "retention": 0.97}
    vehicles["BUS 1"] |= {"available": 1973, "development_cost": 1e7, "learning_exponent": 0.9}
    tasks = {}
    for task in range(11):
        names = rng.sample(list(vehicles), 9 if task == 1 else 3)
        rows = [[rng.choice([0, number()]) for _ in names] for _ in range(288 if task == 0 else 3)]
        tasks[f"job {task}"] = {
            "vehicles": names,
            "alternatives": [[5 * (name != "BUS 1") for name in names], *rows[1:]],
        }
    periods = [
        {"first_year": year, "scale": number(), "tasks": {task: number() for task in tasks}} for year in (1972, 1973)
    ]
    for period in periods * (seed % 2):
        period["budget"] = rng.choice([0, 12345.5])
    return {
        "attrition_from": "purchase",
        "past_periods": [[1960, 1964]],
        "vehicles": vehicles,
        "periods": periods,
        "tasks": tasks,
    }


@pytest.mark.parametrize("seed", range(6))
def test_deck_to_yaml_to_deck_keeps_the_matrix(tmp_path, seed):
    first = save(tmp_path, large_model(seed))
    genlcp.generate(first, tmp_path / "a.deck")
    genlcp.generate(tmp_path / "a.deck", tmp_path / "b.yaml", curves=tmp_path / "a.curves.yaml")
    genlcp.generate(tmp_path / "b.yaml", tmp_path / "c.deck")
    assert (tmp_path / "a.deck").read_text() == (tmp_path / "c.deck").read_text()
    again = matrix_of(tmp_path, tmp_path / "c.deck", curves=tmp_path / "c.curves.yaml", keep_all=True)
    assert again == matrix_of(tmp_path, first, keep_all=True)


def test_what_cards_cannot_hold_is_refused_by_name(tmp_path):
    model = edited(
        TINY,
        ("unit: $M", "discount_rate: 0.1"),
        ("life: 4", "life: 4, retention: 0.9"),
        ("{HAUL: 1}, scale", "{HAUL: 1.23456}, scale"),
    )
    with pytest.raises(genlcp.InputError) as caught:
        genlcp.generate(save(tmp_path, model.replace("NEW", "ARTICULATED")), tmp_path / "x.deck")
    named = [fault.problem.split(":")[0] for fault in caught.value.faults]
    assert named == ["discount_rate", "vehicles.OLD.retention", "vehicles.ARTICULATED", "periods.3.tasks.HAUL"]
    assert not (tmp_path / "x.deck").exists()


def test_without_curves_it_prices_linearly_and_says_so(tmp_path):
    done = run("genlcp", JOB / "job.deck", "-o", tmp_path / "x.mps")
    assert "priced at its unit cost" in done.stderr
    assert "scale" not in (tmp_path / "x.costs.yaml").read_text()
    with pytest.raises(genlcp.InputError, match=r"c\.yaml, line 1: V9: unknown vehicle"):
        genlcp.generate(
            JOB / "job.deck", tmp_path / "x.mps", curves=save(tmp_path, "V9: {learning_rate: 0.1}", "c.yaml")
        )


def test_the_unlabelled_matrix(tmp_path):
    expected = plan(tmp_path, example_path("report"))["objective"]
    genlcp.generate(example_path("report"), tmp_path / "t.tape9")
    lines = (tmp_path / "t.tape9").read_text().splitlines()
    rows, columns = int(lines[0][:6]), int(lines[0][6:])
    assert (len(lines[1]), lines[2], len(lines)) == (60, "NAME          REPORT", 3 + rows + rows * columns)
    assert {line.strip() for line in lines[3 : 3 + rows]} == {"0", "3", "4"}
    bbcav2.solve(tmp_path / "t.tape9", gap=1e-7)
    assert repgen.report(tmp_path / "t.sol.json")["plans"][0]["objective"] == pytest.approx(expected, rel=1e-8)
    for ending in (".ref", ".rows"):
        (tmp_path / f"t{ending}").unlink()
    assert bbcav2.solve(tmp_path / "t.tape9")[0].objective == pytest.approx(expected, rel=1e-4)
    with pytest.raises(bbcav2.InputError, match="cut short"):
        bbcav2.solve(save(tmp_path, "\n".join(lines[:-1]), "t.tape9"))


def test_an_old_job_from_its_three_decks_to_a_report(tmp_path):
    printed = make(tmp_path, "old-job")
    assert [line for line in printed.splitlines() if line.startswith("REPORT: ")] == [
        "REPORT: LEAST COST",
        "REPORT: NO NEW DEVELOPMENT",
        "REPORT: V1 DELAYED BY A PERIOD",
    ]
    listing = (tmp_path / "build/job.old.listing").read_text()
    assert all(title in listing for title in ("INPUT TRACE", "MATRIX SAMPLE", "CROSS-REFERENCE", "INPUT DOCUMENTATION"))

    solution = tmp_path / "build/job.old.sol.json"
    whole = repgen.report(solution)["plans"]
    (tmp_path / "build/job.old.model.json").unlink()
    for from_deck, from_model in zip(repgen.report(solution, deck=JOB / "job.report")["plans"], whole, strict=True):
        for table in ("cost", "purchased", "stored", "used"):
            assert from_deck["tables"][table] == [pytest.approx(row, abs=1e-5) for row in from_model["tables"][table]]
    for change, message in (
        (("M2", "M1"), "expected the designator M2"),
        (("  2.4\n", "  2.5\n"), "but the solver says"),
    ):
        with pytest.raises(repgen.InputError, match=message):
            repgen.report(solution, deck=save(tmp_path, edited((JOB / "job.report").read_text(), change), "bad.report"))


def test_mangled_decks_are_read_or_refused(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(250):
        at = rng.randrange(len(DECK))
        text = (
            DECK[:at] + rng.choice(["", "9", "-", "\n", "\t", "E99", "99999999", "."]) + DECK[at + rng.randint(0, 3) :]
        )
        try:
            genlcp.generate(save(tmp_path, text, "x.deck"), tmp_path / "y.yaml")
        except genlcp.InputError as error:
            refused += 1
            assert all("x.deck, card " in fault.place for fault in error.faults)
    assert refused > 50
