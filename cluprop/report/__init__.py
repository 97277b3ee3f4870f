"""Clusters for a person to read: their names, the table of clusters, the map and the page."""
