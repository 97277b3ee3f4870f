"""The default propagation: the clusters that recur when one rule runs at many scales."""
