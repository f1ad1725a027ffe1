"""What a user can ask of a case. `registry` declares them all."""
