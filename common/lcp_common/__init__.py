"""What two of the programs must agree on: file formats, models, names and errors. Not a public interface."""

__version__ = "0.1.0"
__all__: list[str] = []
