"""Each method's clusters of a compared data set: a column a method, and the rows in the file's order."""

import pandas as pd

from experiments.jobs.task import Task
from experiments.results import load_labels, scores_frame
from experiments.storage import atomic


def write(task: Task) -> None:
    """A method is shown with its first seed, at its best setting by mean AMI if it has several."""
    scores = scores_frame(task.params["sweeps"]).query("status == 'ok'")
    scores["merit"] = scores.groupby(["run", scores["params"].map(str)])["ami"].transform("mean").fillna(0)
    best = scores.loc[scores.groupby("run", sort=False)["merit"].idxmax()]
    columns = {row.run: load_labels(row) for row in best.itertuples()}
    with atomic(task.output) as temporary:
        pd.DataFrame(columns).to_csv(temporary, index=False)
