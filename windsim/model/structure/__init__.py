"""The frame or the imported modes of a case, with their damping."""
