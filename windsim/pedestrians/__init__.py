"""Loads from people."""
