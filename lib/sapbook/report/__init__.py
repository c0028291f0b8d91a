"""Recorded results to tables, figures and sentences."""
