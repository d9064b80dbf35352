"""The report as one page that needs no network and no scripts."""

from pathlib import Path

import jinja2

from repgen.forms.svg import Artist
from repgen.tables import Report
from repgen.wording import caption, headline, money_places, shown


def render(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    artist = Artist(chart for plan in report.plans if plan.analysis for chart in plan.analysis.charts)
    helpers = {
        "caption": caption,
        "headline": headline,
        "money_places": money_places,
        "shown": shown,
        "draw": artist.draw,
    }
    return environment.get_template("page.html").render(report=report, **helpers)
