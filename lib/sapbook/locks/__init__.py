"""Files to checked, typed tables."""
