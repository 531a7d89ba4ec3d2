"""Time series at points, from what a file holds to the lake's Zarr and Parquet."""
