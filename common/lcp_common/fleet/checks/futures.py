"""The checks of the futures' chances."""

import math
from collections.abc import Iterator

from lcp_common.base.errors import quote, suggest
from lcp_common.fleet.checks.parts import Parts, centuries, given_keys
from lcp_common.input.schema import Flaw

_ROUNDED = 1e-6


def problems(parts: Parts) -> Iterator[Flaw]:
    given = given_keys(parts.data)
    if "futures" in given and "known_from" not in given:
        remedy = "Add known_from: the first year in which you know which future has come."
        yield Flaw(("futures",), "the model does not say when you will know which future has come", remedy)
    if "known_from" in given and "futures" not in given:
        yield Flaw(
            ("known_from",),
            "this key has no effect without futures",
            "Add them, as in futures: {usual: 70%, boom: 30%}.",
        )
    scenarios = parts.named("scenarios")
    for name in parts.named("futures"):
        if name not in scenarios:
            remedy = f"Add it under scenarios, as {quote(name)}: {{}} if it changes nothing. {suggest(name, scenarios)}"
            yield Flaw(
                ("futures", name), f"there is no scenario {quote(name)}", remedy.removesuffix(" Define it first.")
            )
    if parts.settings is None:
        return
    yield from (
        flaw for flaw in centuries((), parts.settings, parts.start, "known_from") if flaw.path == ("known_from",)
    )
    total = sum(parts.settings.futures.values())
    if total and not math.isclose(total, 1, abs_tol=_ROUNDED):
        yield Flaw(("futures",), f"the chances add up to {100 * total:.8g}%", "Make them add up to 100%.")
