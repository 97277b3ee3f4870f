"""Run benchmarks and print their table: ``python -m benchmarks [NAME ...]``."""

import argparse
from dataclasses import replace

from benchmarks import (
    clustering,
    command,
    deformed,
    embeddings,
    loaders,
    names,
    neighbors,
    propagation,
    scale,
    sensors,
    shards,
    startup,
    threads,
    updates,
)
from benchmarks.table import PAGE, measure, publish, store, table
from benchmarks.timing import OUTPUT, note

SUITES = {
    suite.__name__: suite
    for suite in (
        embeddings.embeddings,
        clustering.mnist,
        clustering.tables,
        sensors.sensors,
        threads.threads,
        threads.bound,
        neighbors.approximate,
        neighbors.metrics,
        neighbors.exact,
        propagation.leiden,
        updates.updates,
        names.names,
        command.command,
        startup.startup,
        startup.compilation,
        scale.text,
        scale.narrow,
        scale.million,
        deformed.deformed,
        loaders.loaders,
        shards.shards,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Run on an otherwise idle machine.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median (default: 3)")
    parser.add_argument(
        "--resume", action="store_true", help="keep the rows that an interrupted run finished"
    )
    parser.add_argument("--publish", action="store_true", help=f"only copy the stored results into {PAGE}")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SUITES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}: choose from {', '.join(SUITES)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if arguments.publish:
        return publish(list(SUITES))
    OUTPUT.mkdir(parents=True, exist_ok=True)
    chosen = arguments.names or list(SUITES)
    caveat = {1: " (one run)", 2: " (two runs)"}.get(arguments.repeats, "")
    for name in chosen:
        note(f"== {name}")
        if rows := measure(f"{name}-{arguments.repeats}", SUITES[name](arguments.repeats), arguments.resume):
            store(name, [replace(row, work=row.work.replace(caveat, "") + caveat) for row in rows])
    print(table(chosen))


if __name__ == "__main__":
    main()
