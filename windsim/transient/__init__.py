"""Stepping a model through time, a block at a time."""
