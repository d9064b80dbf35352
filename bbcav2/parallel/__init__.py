"""Workers on this machine's cores or on a Dask cluster, behind one face. It may use `control`."""
