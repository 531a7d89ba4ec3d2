"""Raw files to the lake: Zarr as gridded, and Parquet with one row per point and time."""
