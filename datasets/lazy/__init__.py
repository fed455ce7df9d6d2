"""An .h5ad file past the in-memory limit, read and prepared a chunk at a time. It needs Dask."""
