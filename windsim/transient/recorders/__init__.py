"""What turns the readings of each block into histories, statistics and extremes."""
