"""Items to scores: declarations over one scorer."""
