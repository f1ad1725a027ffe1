"""The case file: reading and validating it, and building the physics from it."""
