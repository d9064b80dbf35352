"""The report as one page that needs no network. Its script only filters and switches what is there without it."""

from functools import cache
from pathlib import Path

import jinja2

from repgen.charts import Bars
from repgen.content import Report, Savings
from repgen.forms import documents
from repgen.forms.direction import isolated
from repgen.forms.svg import Artist
from repgen.forms.vehicle_list import VehicleList
from repgen.meeting import NO_GROUP
from repgen.wording import caption, future_title, headline, money_places, short_money, shown


def render(report: Report) -> str:
    analyses = [plan.analysis for plan in report.plans if plan.analysis]
    analyses += [future.analysis for each in analyses for future in each.futures]
    artist = Artist(chart for each in analyses for chart in each.charts)
    page = _page("page.html", artist, report=report, is_full=report.is_full)
    return isolated(page, [plan.source.model for plan in report.plans], [plan.name for plan in report.plans])


def render_savings(savings: Savings) -> str:
    return isolated(_page("savings.html", Artist([]), savings=savings, is_full=True), [savings.model])


@cache
def _environment() -> jinja2.Environment:
    """It keeps the templates once they are compiled, which takes longer than a small fleet's page."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.tests["leading"] = lambda chart: isinstance(chart, Bars) and chart.is_leading
    return environment


def _page(template: str, artist: Artist, **content: object) -> str:
    helpers = {
        "caption": caption,
        "future_title": future_title,
        "headline": headline,
        "money_places": money_places,
        "shown": shown,
        "short_money": short_money,
        "VehicleList": VehicleList,
        "years_table": documents.years_table,
        "capital_plan": documents.capital_plan,
        "department_under_each_plan": documents.department_under_each_plan,
        "NO_GROUP": NO_GROUP,
        "draw": artist.draw,
    }
    return _environment().get_template(template).render(**content, **helpers).lstrip()
