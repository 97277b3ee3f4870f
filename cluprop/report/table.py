"""The table with a row for each cluster."""

import pandas as pd

from cluprop.report.clusters import Clusters
from cluprop.report.rows import shortened

_MEDOID_CHARACTERS = 1000
_DECIMALS = 4


def cluster_table(clusters: Clusters) -> pd.DataFrame:
    """What ``CluProp.describe`` returns."""
    table, rows = pd.DataFrame(clusters.measures()).set_index("cluster"), clusters.rows
    table.insert(0, "name", clusters.names)
    details = [description.detail for description in clusters.descriptions]
    if rows.texts is not None:
        return table.assign(words=details, example=[rows.texts[row] for row in table["medoid"]])
    return table if rows.values is None else table.assign(columns=details)


def table_for_file(clusters: Clusters) -> pd.DataFrame:
    """The same for ``--cluster-table``, with the medoid last, as its text or id in place of its position."""
    table = cluster_table(clusters).drop(columns="example", errors="ignore").round(_DECIMALS).reset_index()
    medoids = [shortened(clusters.rows.caption(row), _MEDOID_CHARACTERS) for row in table.pop("medoid")]
    return table.assign(medoid=medoids)
