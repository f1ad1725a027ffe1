"""The keys of a case file. Their descriptions serve the error messages and the case reference."""
