"""Frames, their matrices, modes, damping and internal forces."""
