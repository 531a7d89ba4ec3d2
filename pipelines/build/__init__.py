"""Running dbt: the sites before the Python steps, and the published marts after them."""
