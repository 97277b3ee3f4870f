"""What a fit tells about a row or a cluster."""
