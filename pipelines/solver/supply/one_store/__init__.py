"""A supply with one plain store and nothing else. Its best dispatch is greedy, so cutting planes size it in seconds."""
