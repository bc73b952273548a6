"""Many files at many radii into one table, on local processes or on a Dask cluster."""
