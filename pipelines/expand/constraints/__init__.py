"""One module for each kind of constraint of the expansion model."""
