import pytest

import genlcp
from genlcp.examples import example_path
from genlcp.sources import Source, load
from tests.support import TINY, edited, run, save

WITH_SCENARIOS = TINY + "scenarios:\n  dear: {vehicles.NEW.unit_cost: 9, unit: k}\n  wrong: {vehicles.NEW.life: -1}\n"


def model_of(folder, text, *settings, scenario=None):
    return load(Source(save(folder, text), None, scenario, settings)).model


@pytest.mark.parametrize(
    ("setting", "old", "new"),
    [
        ("vehicles.NEW.unit_cost=0.8", "unit_cost: 6", "unit_cost: 0.8"),
        ("vehicles.NEW.Max Buy=9", "life: 10", "life: 10, max_buy: 9"),
        ("vehicles.NEW.available=", "available: 2028,", ""),
        ("vehicles.OLD.inherited.2024=3", "{2025: 10}", "{2025: 10, 2024: 3}"),
        ("vehicles.OLD.inherited={2024: 3}", "{2025: 10}", "{2024: 3}"),
        ("discount_rate=4%", "name: TINY", "name: TINY\ndiscount_rate: 0.04"),
        ("periods.2030.scale=2", "1.5", "2"),
        ("periods.3.scale=2", "1.5", "2"),
        ("periods.*.tasks.HAUL=2", "HAUL: 1", "HAUL: 2"),
        ("tasks.HAUL.alternatives.2.2=7", "[0, 8]", "[0, 7]"),
    ],
)
def test_setting_a_value_is_editing_it(tmp_path, setting, old, new):
    assert model_of(tmp_path, TINY, setting) == model_of(tmp_path, edited(TINY, (old, new)))


def test_names_with_points_and_blocks_that_an_alias_shares(tmp_path):
    assert model_of(tmp_path, TINY.replace("NEW", "Mk.2"), "vehicles.Mk.2.life=7").vehicles["Mk.2"].life == 7
    shared = TINY.replace("{HAUL: 1}", "&all {HAUL: 1}", 1).replace("tasks: {HAUL: 1}", "tasks: *all")
    assert [period.tasks["HAUL"] for period in model_of(tmp_path, shared, "periods.1.tasks.HAUL=2").periods] == [
        2,
        1,
        1,
    ]


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("vehicles.NWE.life=3", "Did you mean 'NEW'?"),
        ("vehicles.NEW.unit_cots=3", "Did you mean 'unit_cost'?"),
        ("vehicle.NEW.life=3", "Did you mean 'vehicles'?"),
        ("vehicles.NEW.life.x=3", "a single value"),
        ("vehicles.NEW.life=-3", "vehicles.NEW.life: '-3' is too small"),
        ("periods.0.scale=3", "from 1 to 3, or * for all, or a first year: 2027, 2028, 2030"),
        ("periods.1.tasks.HALU=3", "Did you mean 'HAUL'?"),
        ("tasks.HAUL.alternatives=[[1", "not valid YAML"),
        ("discount_rate", "there is no '='"),
    ],
)
def test_mistakes_are_placed_at_the_option(tmp_path, setting, message):
    with pytest.raises(genlcp.InputError, match=r"^--set ") as caught:
        model_of(tmp_path, TINY, setting)
    assert message in str(caught.value)


def test_scenarios_apply_before_settings_and_are_all_checked(tmp_path):
    model = model_of(tmp_path, WITH_SCENARIOS, "unit=m", scenario="dear")
    assert (model.vehicles["NEW"].unit_cost.at(2028), model.unit) == (9, "m")
    with pytest.raises(genlcp.InputError, match="Did you mean 'dear'"):
        model_of(tmp_path, WITH_SCENARIOS, scenario="daer")
    assert run("genlcp", tmp_path / "x.yaml", "--list-scenarios").stdout == "dear\nwrong\n"
    checked = run("genlcp", tmp_path / "x.yaml", "--check")
    assert checked.returncode == 2
    assert "line 18: in the scenario wrong: vehicles.NEW.life" in checked.stderr


@pytest.mark.parametrize(("name", "setting"), [("modular", "parts.trucks=9"), ("capacity", "requirements.chese=5")])
def test_a_mistyped_name_is_not_taken_for_a_new_one(tmp_path, name, setting):
    with pytest.raises(genlcp.InputError, match="Did you mean"):
        model_of(tmp_path, example_path(name), setting)
