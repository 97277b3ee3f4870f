"""What a fit tells about a row or a cluster, and how it is edited or takes more rows.

``model`` holds the state. ``voting``, ``novelty`` and ``quality`` judge new rows. ``description``,
``medoids``, ``stability`` and ``probabilities`` describe the fitted ones. ``edits`` and ``splitting`` make
the user's corrections, and ``growth`` and ``renumbering`` add rows.

A *node* is a distinct row of the data: copies share one, and ``counts`` says how many rows it stands for.
Neighbour ``Lists`` hold, for each row that asked, the indices of its nearest nodes and their distances.
"""
