"""What Python works out from the lake for dbt: nearest points, and the output of solar plants."""
