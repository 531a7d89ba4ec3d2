"""Generated years of daily capacity factors, and how faithful they are."""
