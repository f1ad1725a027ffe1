"""The summaries that the commands print, from the same dictionaries as their JSON."""
