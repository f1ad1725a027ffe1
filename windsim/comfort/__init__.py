"""The criteria of comfort, and the weightings that they use."""
