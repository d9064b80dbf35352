"""Spreading the work over this machine's cores or a Dask cluster, through the same code."""
