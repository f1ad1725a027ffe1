"""The pedestrians of a case."""
