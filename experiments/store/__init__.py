"""Every stored format: its paths and version, and how it is read, written and found damaged."""
