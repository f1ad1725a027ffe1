"""Warnings and refusals about a model that is assembled."""
