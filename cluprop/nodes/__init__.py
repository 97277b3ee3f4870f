"""Which rows become nodes of the graph: copies, near copies, and rows related to none."""
