"""Downloads and prepared arrays."""

RAW = "data/raw/{file}"
PREPARED = "data/prepared/{dataset}"


rule download:
    """Fetch one file, from CLUPROP_DATA_MIRROR if that is set."""
    output:
        RAW,
    log:
        "results/logs/download/{file}.log",
    params:
        **parameters(RAW),
    wildcard_constraints:
        file=planned_names("data/raw/"),  # a user's own file may lie there too
    localrule: True  # compute nodes often have no way out
    threads: 1
    resources:
        mem_mb=500,
        runtime=720,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule prepare:
    """Parse a data set into an array and its labels."""
    input:
        inputs(PREPARED),
    output:
        directory(PREPARED),
    log:
        "results/logs/prepare/{dataset}.log",
    params:
        **parameters(PREPARED),
    priority: 10  # all else waits for it
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
