"""Giving a table back with its clusters."""
