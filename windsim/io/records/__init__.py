"""Records in time: from a table, a universal file or a result."""
