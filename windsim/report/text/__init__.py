"""What the commands print and the reports show, as blocks made from the figures of `--json`."""
