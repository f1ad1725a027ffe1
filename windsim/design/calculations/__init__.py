"""The figures of each type of design, as plain dictionaries in SI units."""
