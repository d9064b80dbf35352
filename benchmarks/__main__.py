import tempfile
from pathlib import Path

import click

from benchmarks import (
    baseline_speed,
    capacity_speed,
    city_speed,
    fleet_speed,
    modular_speed,
    operator_speed,
    parallel_speed,
    pipeline_speed,
    release_speed,
    roster_speed,
    small_speed,
    surrogate_experiment,
    techniques,
)

SUITES = {
    "fleets": fleet_speed.run,
    "1972": baseline_speed.run,
    "cities": city_speed.beside_peers,
    "pipeline": pipeline_speed.run,
    "small": small_speed.run,
    "rosters": roster_speed.run,
    "capacity": capacity_speed.run,
    "surrogate": surrogate_experiment.run,
    "modular": modular_speed.run,
    "operators": operator_speed.fractional,
    "hedges": operator_speed.outlay_and_futures,
    "whole": operator_speed.whole,
    "techniques": techniques.run,
    "release": release_speed.run,
    "jobs": parallel_speed.run,
}


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option("--seed", default=1, show_default=True, help="The first seed of the generated models.")
@click.option(
    "--model", "models", multiple=True, type=click.Path(exists=True, path_type=Path), help="Time this model instead."
)
@click.option("--set", "overrides", multiple=True, help="For the suite pipeline, a change to --model, as for genlcp.")
def main(suites: tuple[str, ...], seed: int, models: tuple[Path, ...], overrides: tuple[str, ...]) -> None:
    """Run the named suites, or all of them, and print Markdown tables."""
    with tempfile.TemporaryDirectory() as folder:
        if models and suites == ("pipeline",):
            for model in models:
                pipeline_speed.compare(model, overrides, Path(folder))
            return
        if models and suites == ("small",):
            small_speed.compare(models, Path(folder))
            return
        if models:
            fleet_speed.compare({model.stem: model for model in models}, Path(folder))
        for name in suites or (() if models else SUITES):
            SUITES[name](Path(folder), seed)


main()
