"""A reader for each format. It takes the content and a ``Request``, and gives a ``Table``."""
