"""The calculation of each type of design, as plain dictionaries in SI units."""
