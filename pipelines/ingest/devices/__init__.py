"""Power curves, power matrices and export cables."""
