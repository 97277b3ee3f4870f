"""Which rows become nodes of the graph, one for each set of copies, and which nodes they may list."""
