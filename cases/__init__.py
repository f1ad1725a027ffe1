"""The shipped cases. Installed as `windsim.cases`, so that `windsim example` finds them."""
