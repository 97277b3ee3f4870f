"""Shards in files."""
