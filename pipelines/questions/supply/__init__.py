"""Meeting a demand."""
