# The config's data sets. Each {analysis} is one method with its settings.


rule simulate_dataset:
    """Write the tracks of a data set that has `simulate` in place of files."""
    output:
        "<results>/datasets/{dataset}/simulated.csv",
    log:
        "<results>/logs/datasets/{dataset}/simulated.log",
    conda:
        ENVIRONMENT
    threads: jobs.threads
    resources:
        mem_mb=jobs.memory,
        runtime=jobs.minutes,
    params:
        task=jobs.task,
    script:
        "../scripts/simulate_dataset.py"


rule analyze_file:
    """Analyse each track file of a batch on its own: one large file, or several small ones.

    Each file's result is kept as a zip beside the output, which lists them. When the job runs
    again, it analyses only the files that are new or changed.
    """
    input:
        # The files under the data set's `files`, `samples` or `public`. Their names are not safe
        # as inputs, so this is .snakemake/trackswitch/checksums/*.json, with each one's SHA-256.
        tracks=jobs.track_checksums,
        simulated=jobs.needs("<results>/datasets/{dataset}/simulated.csv"),
    output:
        "<results>/datasets/{dataset}/.parts/{analysis}/{batch}.json",
    log:
        "<results>/logs/datasets/{dataset}/{analysis}/{batch}.log",
    conda:
        ENVIRONMENT
    threads: jobs.threads
    resources:
        mem_mb=jobs.memory,
        runtime=jobs.minutes,
    params:
        task=jobs.task,
    script:
        "../scripts/analyze_file.py"


rule gather:
    """Join the files, control the false discovery rate, compare conditions, and report.

    The folder also gets figures, summaries, and the further tables of a method or a comparison,
    such as states.csv. run.json is written last, so a rule that reads any of those asks for it.
    """
    input:
        batches=jobs.needs("<results>/datasets/{dataset}/.parts/{analysis}/{batch}.json"),
    output:
        record="<results>/datasets/{dataset}/{analysis}/run.json",
        tracks="<results>/datasets/{dataset}/{analysis}/tracks.csv",
        segments="<results>/datasets/{dataset}/{analysis}/segments.csv",
        changepoints="<results>/datasets/{dataset}/{analysis}/changepoints.csv",
        points="<results>/datasets/{dataset}/{analysis}/points.csv",
        page=report(
            "<results>/datasets/{dataset}/{analysis}/report.html",
            caption="../captions/job.rst",
            category="Data sets",
            labels={"analysis": "{dataset}/{analysis}"},
        ),
    log:
        "<results>/logs/datasets/{dataset}/{analysis}.log",
    wildcard_constraints:
        dataset=plan.dataset_pattern(with_report=True),
    conda:
        ENVIRONMENT
    threads: jobs.threads
    resources:
        mem_mb=jobs.memory,
        runtime=jobs.minutes,
    params:
        task=jobs.task,
        caption=jobs.caption,
    script:
        "../scripts/gather.py"


# For an analysis with `no_report`.
use rule gather as gather_without_report with:
    output:
        record="<results>/datasets/{dataset}/{analysis}/run.json",
        tracks="<results>/datasets/{dataset}/{analysis}/tracks.csv",
        segments="<results>/datasets/{dataset}/{analysis}/segments.csv",
        changepoints="<results>/datasets/{dataset}/{analysis}/changepoints.csv",
        points="<results>/datasets/{dataset}/{analysis}/points.csv",
    wildcard_constraints:
        dataset=plan.dataset_pattern(with_report=False),


rule datasets:
    """Every data set of the config, and no study."""
    input:
        plan.targets("datasets/"),
