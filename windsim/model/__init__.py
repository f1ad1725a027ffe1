"""From validated keys to objects, and what is wrong with them."""
