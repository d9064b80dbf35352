"""The models that ship with the package."""

from pathlib import Path

NAMES = ("transit", "city", "report", "capacity", "modular")


def example_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.yaml")
