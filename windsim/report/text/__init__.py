"""What the commands print and the reports show, as blocks made from the summary that `--json` prints."""
