"""`python -m windsim`."""

from windsim.cli.main import main

main()
