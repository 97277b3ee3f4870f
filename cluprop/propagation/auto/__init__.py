"""The default propagation. docs/defaults.md explains it."""
