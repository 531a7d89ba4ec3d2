"""Building the dbt project's models in DuckDB, and reading them."""
