"""Many runs of one model: grids, variants, seeds and sensitivity indices."""
