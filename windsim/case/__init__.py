"""From a file or a dictionary to validated keys."""
