"""Files: the tables that users give, and the results that they get."""
