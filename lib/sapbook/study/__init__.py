"""A plan, a lock and parameters, brought together and ready to run."""
