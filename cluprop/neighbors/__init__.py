"""From a checked matrix to neighbour lists."""
