"""From a grid of cells, as people lay it out, to named columns of numbers."""
