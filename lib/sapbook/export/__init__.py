"""A built report in the forms that manuscripts and registries ask for."""
