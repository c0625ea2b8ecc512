"""Many workbooks at once, in local processes or on a Dask cluster."""
