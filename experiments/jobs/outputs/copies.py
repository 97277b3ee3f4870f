"""A table or figure that an earlier run published."""

import shutil

from experiments.jobs.task import Task
from experiments.storage import atomic


def write(task: Task) -> None:
    for target, source in task.params["copies"].items():
        with atomic(target) as temporary:
            shutil.copyfile(source, temporary)
