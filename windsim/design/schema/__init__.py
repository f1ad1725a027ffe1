"""The keys of a design file, and the objects that they describe."""
