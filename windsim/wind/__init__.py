"""The wind: its statistical model, and fields sampled from it."""
