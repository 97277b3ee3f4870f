"""The jobs that write under ``results/<study>/``: a module each, so that each reruns for its own code."""
