"""From a file's bytes to a table or a matrix: one reader for each format."""
