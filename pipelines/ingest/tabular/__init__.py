"""Tables as people save them: their layout, numbers, names and times."""
