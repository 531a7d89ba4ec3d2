"""`report.html` and its figures, drawn from the published warehouse alone."""
