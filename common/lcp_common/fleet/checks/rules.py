"""The checks of groups and rules."""

from collections.abc import Iterator

from lcp_common.base.errors import quote
from lcp_common.fleet.checks.parts import (
    Parts,
    centuries,
    dropped_keys,
    given_keys,
    listed_groups,
    listed_names,
    placed,
)
from lcp_common.fleet.schema.rule import Rule
from lcp_common.input.document import KeyPath
from lcp_common.input.schema import Flaw
from lcp_common.input.values import Percent


def problems(parts: Parts) -> Iterator[Flaw]:
    vehicles = parts.named("vehicles")
    groups = parts.named("groups")
    for name, members in groups.items():
        yield from listed_names(("groups", name), placed(members), vehicles, "vehicle")
        if name in vehicles:
            yield Flaw(("groups", name), f"{quote(name)} is the name of a type too", "Give the group another name.")
        elif members == []:
            yield Flaw(("groups", name), "the group is empty", "List its types, as in [HYBRID, EV].")
    for name, raw in parts.named("rules").items():
        for key in given_keys(raw) & {"of", "among"}:
            yield from listed_names(("rules", name, key), placed(raw[key]), [*vehicles, *groups], "type or group")
    for name, rule in parts.rules.items():
        yield from centuries(("rules", name), rule, parts.start, "from", "until")
        yield from _whose(("rules", name, "for"), rule, parts)
        if not dropped_keys(parts.named("rules")[name], rule):  # a key that seems missing may be misspelt
            yield from _grammar(("rules", name), rule)


def _whose(path: KeyPath, rule: Rule, parts: Parts) -> Iterator[Flaw]:
    if rule.groups and not parts.groups and parts.roster_is_sound:
        remedy = "Give the roster's rows a group, and their types a replace_with; or remove it."
        yield Flaw(path, "it counts the positions of some groups, and no position has a group", remedy)
    elif parts.roster_is_sound:
        yield from listed_groups(path, rule.groups, parts.groups)


def _grammar(path: KeyPath, rule: Rule) -> Iterator[Flaw]:
    if not (rule.at_least or rule.at_most):
        yield Flaw(path, "the rule sets no limit", "Give at_least, at_most, or both.")
    if rule.share_of and rule.count == "age":
        yield Flaw((*path, "share_of"), "an average age cannot be a share of a count", "Remove it, and give years.")
    if rule.share_of:
        return
    if rule.among:
        yield Flaw(
            (*path, "among"),
            "this key says which types share_of counts, but there is no share_of",
            "Add share_of, or use 'of'.",
        )
    for key, limits in (("at_least", rule.at_least), ("at_most", rule.at_most)):
        if limits and (shares := [figure for figure in limits.figures if isinstance(figure, Percent)]):
            remedy = "Give the age in years." if rule.count == "age" else "Add share_of, as in share_of: owned."
            yield Flaw((*path, key), f"{shares[0]} is a percentage, but the rule does not say of what", remedy)
