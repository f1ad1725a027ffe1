"""The plots, and the sheets that hold them."""
