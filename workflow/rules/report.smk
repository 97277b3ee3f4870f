"""What a study leaves under results/<study>/."""

TABLE = "results/{study}/tables/{name}.csv"
FIGURE = "results/{study}/figures/{name}.png"
CLUSTERS = "results/{study}/clusters/{dataset}.csv"
CLAIMS = "results/{study}/claims.md"
PROVENANCE = "results/{study}/provenance.json"
REPORT = "results/{study}/report.html"


rule table:
    """Our figures beside the paper's."""
    input:
        inputs(TABLE),
    output:
        TABLE,
        "results/{study}/tables/{name}.md",
        "results/{study}/tables/{name}.tex",
    log:
        "results/logs/{study}/tables/{name}.log",
    params:
        **parameters(TABLE),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule figure:
    """A figure, as an image and for print."""
    input:
        inputs(FIGURE),
    output:
        FIGURE,
        "results/{study}/figures/{name}.pdf",
    log:
        "results/logs/{study}/figures/{name}.log",
    params:
        **parameters(FIGURE),
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule clusters:
    """Each method's clusters of a compared data set."""
    input:
        inputs(CLUSTERS),
    output:
        CLUSTERS,
    log:
        "results/logs/{study}/clusters/{dataset}.log",
    params:
        **parameters(CLUSTERS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule claims:
    """A verdict on each claim."""
    input:
        inputs(CLAIMS),
    output:
        CLAIMS,
    log:
        "results/logs/{study}/claims.log",
    params:
        **parameters(CLAIMS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule provenance:
    """Commit, versions, processor, threads and data hashes."""
    input:
        inputs(PROVENANCE),
    output:
        PROVENANCE,
    log:
        "results/logs/{study}/provenance.log",
    params:
        **parameters(PROVENANCE),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule report_page:
    """All of it on one self-contained page."""
    input:
        inputs(REPORT),
    output:
        REPORT,
    log:
        "results/logs/{study}/report.log",
    params:
        **parameters(REPORT),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
