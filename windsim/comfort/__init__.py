"""Judging accelerations."""
