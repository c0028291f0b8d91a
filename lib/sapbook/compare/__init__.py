"""Comparing two builds: the work of `sapbook diff` and `sapbook verify`."""
