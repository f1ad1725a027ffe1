"""Stepping a structure through time. The solvers know no particular load."""
