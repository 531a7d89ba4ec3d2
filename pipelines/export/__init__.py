"""Files for other tools, written from the published warehouse alone."""
