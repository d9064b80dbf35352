"""A model as the least data that says it: no key at its default, and no whole number with a point."""

from typing import Any

from common.models import Model


def plain(model: Model) -> dict[str, Any]:
    data = {"kind": model.kind, "name": model.name, **model.model_dump(exclude_defaults=True, exclude_none=True)}
    for period in data.get("periods", ()):
        if period.get("last_year") == period["first_year"]:
            del period["last_year"]
    simplified: dict[str, Any] = _simplified(data)
    return simplified


def _simplified(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _simplified(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_simplified(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value
