"""Wind forces on members."""
