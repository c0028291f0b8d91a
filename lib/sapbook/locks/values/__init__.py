"""One cell to its declared type. What could be read in two ways is refused, never guessed."""
