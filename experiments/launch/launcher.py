"""A process that imports the libraries once, and forks for each local job: most jobs are shorter than that.

A job's script connects, sends its own path and environment, and gets the exit code back. When Snakemake or
the script is killed, the launcher ends the job.
"""

import gc
import multiprocessing
import os
import runpy
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from threadpoolctl import threadpool_limits

from experiments.jobs.supervise import stop

ADDRESS = "CLUPROP_LAUNCHER"  # the variable that workflow/scripts/frame.py reads
# By rule. None of these starts a thread, which a fork would lose.
IMPORTS = {
    "prepare": ["experiments.jobs.prepare", "cluprop.stages", "pandas"],
    "cluster": ["experiments.jobs.estimator", "sklearn.cluster", "hydra.utils"],
    "score": ["experiments.jobs.score", "scipy.sparse.csgraph"],
    "table": ["experiments.report.jobs", "experiments.report.tables.fill"],
    "figure": ["experiments.report.figures", "matplotlib.backends.backend_pdf"],
}


@contextmanager
def launching(rules: Iterable[str]) -> Iterator[None]:
    """Jobs that start meanwhile go to a launcher. It stops when its input closes, as on a kill."""
    with socket.socket(socket.AF_UNIX) as listener:
        # The folder is private, and /tmp keeps the path within a socket's limit.
        os.environ[ADDRESS] = os.path.join(
            tempfile.mkdtemp(dir="/tmp" if os.access("/tmp", os.W_OK) else None), "jobs"
        )
        listener.bind(os.environ[ADDRESS])
        listener.listen()
        command = [sys.executable, "-m", __name__, str(listener.fileno()), *IMPORTS.keys() & rules]
        threads = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
        environment = {**os.environ, **threads, "PYTHONPATH": os.pathsep.join(sys.path)}
        launcher = subprocess.Popen(
            command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()], env=environment
        )
    with launcher:
        yield


def _serve(listener: socket.socket, rules: list[str], jobs: dict[Connection, BaseProcess]) -> None:
    gc.disable()  # imports leave little to collect
    for module in (module for rule in sorted(rules) for module in IMPORTS[rule]):
        with suppress(Exception):  # the job that needs it will tell
            import_module(module)
    if "cluster" in rules:
        import_module("numba").njit(lambda: 0)()  # it builds its tables on first use
    gc.freeze()
    gc.enable()
    while 0 not in (ready := wait([0, listener, *jobs, *(job.sentinel for job in jobs.values())])):
        for script, job in list(jobs.items()):
            if job.sentinel in ready or script in ready:
                job.join(0 if script in ready else None)
                stop(jobs.pop(script))
                with suppress(OSError), script:
                    script.send(job.exitcode)
        if listener in ready:
            script = Connection(listener.accept()[0].detach())
            with suppress(EOFError):
                arguments = [listener, script, *jobs], *script.recv()
                jobs[script] = multiprocessing.get_context("fork").Process(target=_run, args=arguments)
                jobs[script].start()


def _run(inherited: list[Any], script: str, path: list[str], environment: dict[str, str]) -> None:
    for connection in inherited:
        connection.close()
    os.environ.clear()
    os.environ.update(environment)
    sys.path += path
    if (threads := int(os.environ["NUMBA_NUM_THREADS"])) > 1:
        _raise_threads(threads)
    with suppress(KeyboardInterrupt):
        runpy.run_path(script, run_name="__main__")
        return
    sys.exit(1)


def _raise_threads(threads: int) -> None:
    """The libraries were imported with one thread. numba has no public way to allow more afterwards."""
    threadpool_limits(threads)
    if numba := sys.modules.get("numba"):
        numba.config.reload_config()
        parallel: Any = import_module("numba.np.ufunc.parallel")
        parallel.NUM_THREADS, parallel.snt_check = threads, parallel.gen_snt_check()
        numba.extending.overload(parallel.snt_check)(parallel.ol_snt_check)


if __name__ == "__main__":
    running: dict[Connection, BaseProcess] = {}
    try:
        _serve(socket.socket(fileno=int(sys.argv[1])), sys.argv[2:], running)
    except KeyboardInterrupt:
        wait([], 0.5)  # the jobs got it too, and remove their unfinished files
    finally:
        for process in running.values():
            stop(process)
        shutil.rmtree(os.path.dirname(os.environ[ADDRESS]))
