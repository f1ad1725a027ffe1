"""Compiled inner loops: arrays in, arrays out. Their callers check the shapes."""
