"""The comfort of a measured record or a stored result: `windsim comfort`."""
