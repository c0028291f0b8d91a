"""Notebooks to a published book. Nothing here knows any statistics."""
