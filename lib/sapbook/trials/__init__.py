"""What is particular to one trial: its dictionary, derivations and sample lock."""
