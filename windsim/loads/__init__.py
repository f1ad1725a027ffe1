"""What the solvers know of a load, and the loads that need no physics of their own."""
