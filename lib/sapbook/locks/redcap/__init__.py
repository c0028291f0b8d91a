"""REDCap exports: their data dictionary, labels, checkboxes, events and repeats."""
