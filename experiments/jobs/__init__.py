"""One module for each kind of job. A job is a function of a ``Task``."""
