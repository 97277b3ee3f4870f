"""Downloads and prepared arrays."""


rule download:
    """Fetch one file, from CLUPROP_DATA_MIRROR if that is set. One that has the right hash is kept."""
    output:
        update("data/raw/{file}"),
        update("data/raw/{file}.sha256"),
        update("data/raw/{file}.address"),
    log:
        "results/logs/download/{file}.log",
    params:
        job=lambda wildcards: PLAN.downloads[wildcards.file],
    wildcard_constraints:
        file=one_of(PLAN.downloads),  # a user's own file may lie there too
    localrule: True  # compute nodes often have no way out
    priority: FIRST
    threads: 0  # it waits for the network, so timed jobs need not wait for it
    resources:
        connections=1,
        mem_mb=200,
        runtime=720,
    conda:
        ENVIRONMENT
    script:
        "../scripts/download.py"


rule outdated:
    """Tells Snakemake that a prepared data set is damaged, or was made from other files than today's."""
    output:
        temp(touch("results/cache/outdated/{dataset}")),
    localrule: True
    priority: FIRST


rule prepare:
    """Parse a data set into an array and its labels. A large one waits until the machine has nothing else."""
    input:
        unpack(prepared_from),
    output:
        directory("data/prepared/{dataset}"),
    log:
        "results/logs/prepare/{dataset}.log",
    params:
        job=lambda wildcards: data_of(wildcards).preparation.params,
    priority: lambda wildcards: AFTER_SMALL_DATA if data_of(wildcards).is_large else FIRST
    threads: 1
    resources:
        cpus=lambda wildcards: SESSION.machine.cores if data_of(wildcards).is_large else 1,
        mem_mb=4000,
        runtime=240,
    conda:
        ENVIRONMENT
    script:
        "../scripts/prepare.py"
