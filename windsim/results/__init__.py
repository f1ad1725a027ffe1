"""A result's life, from draft to file, and what it holds."""
