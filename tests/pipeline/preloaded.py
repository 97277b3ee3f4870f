"""Snakemake's command in a fork of a process that has imported the libraries, which halves each call."""

import atexit
import multiprocessing
import os
import runpy
import signal
import sys
import threading

FORKS = multiprocessing.get_context("forkserver")
# None of the project's own modules: tests edit those.
FORKS.set_forkserver_preload(["snakemake.cli", "snakemake.report", "hydra", "numba", "sklearn.cluster"])


class Snakemake:
    """It leads a session of its own, so that a signal can reach all that it starts."""

    def __init__(self, arguments, folder, environment):
        self._output, writer = FORKS.Pipe(duplex=False)
        self.process = FORKS.Process(target=_main, args=(arguments, folder, environment, writer))
        with writer:
            self.process.start()

    def output(self):
        """Waits for all that hold the pipe open."""
        with self._output, open(self._output.fileno(), closefd=False) as pipe:
            text = pipe.read()
        self.process.join()
        return text


def _main(arguments, folder, environment, writer):
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for stream in (1, 2):
        os.dup2(writer.fileno(), stream)
    writer.close()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
    sys.argv[1:] = arguments
    sys.path.insert(0, str(folder))
    atexit._clear()
    try:
        runpy.run_module("snakemake", run_name="__main__")
    finally:  # as the interpreter ends, which a fork skips
        threading._shutdown()
        atexit._run_exitfuncs()
