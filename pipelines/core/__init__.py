"""Sites, series and plans in memory. Nothing here knows of files, the lake or a study."""
