"""Maps and shapes, read at a study's points: depth, coasts, exclusions and wind corrections."""
