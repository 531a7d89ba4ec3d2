"""The steadiest output."""
