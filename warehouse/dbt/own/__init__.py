"""A user's own dbt project, which lives in the workspace and is built with ours."""
