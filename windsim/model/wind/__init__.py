"""The wind of a case, and its loads."""
