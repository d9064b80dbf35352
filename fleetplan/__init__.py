"""One command that runs genlcp, bbcav2 and repgen in turn, for people who have no Makefile."""

__all__: list[str] = []
