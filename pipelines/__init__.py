"""One subpackage a step. Steps never import each other: they meet in tables."""
