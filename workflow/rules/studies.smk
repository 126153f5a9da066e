# The papers. Each step of a file in config/studies/ is a job, or one job for each {part} of its
# `split`. Its `needs` choose the calibrations and experiments that it reads, and its `data` the
# track files, for which their checksums stand in (see datasets.smk).


rule experiment:
    """Simulate or read tracks, and run a method on them."""
    input:
        calibrations=jobs.needs("<results>/calibration/{paper}/{calibration}.{part}.csv"),
        experiments=jobs.needs("<results>/{paper}/experiments/{experiment}.{part}.csv"),
        tracks=jobs.track_checksums,
    output:
        "<results>/{paper}/experiments/{experiment}.{part}.csv",
    log:
        "<results>/logs/{paper}/experiment.{experiment}.{part}.log",
    conda:
        ENVIRONMENT
    threads: jobs.threads
    resources:
        mem_mb=jobs.memory,
        runtime=jobs.minutes,
    params:
        task=jobs.task,
    script:
        "../scripts/study_step.py"


rule table:
    """A table, judged against the numbers in workflow/published/{paper}.yaml."""
    input:
        calibrations=jobs.needs("<results>/calibration/{paper}/{calibration}.{part}.csv"),
        experiments=jobs.needs("<results>/{paper}/experiments/{experiment}.{part}.csv"),
        tracks=jobs.track_checksums,
    output:
        tidy="<results>/{paper}/{item}.csv",
        page=report(
            "<results>/{paper}/{item}.md",
            caption="../captions/job.rst",
            category="{paper}",
            labels={"item": "{item}"},
        ),
    log:
        "<results>/logs/{paper}/{item}.log",
    wildcard_constraints:
        item=rf"(?!figure){NAME_PATTERN}",
    group:
        jobs.group_if_small("items")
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
        "../scripts/study_item.py"


# A figure, and whether the findings that the paper draws from it hold.
use rule table as figure with:
    output:
        tidy="<results>/{paper}/{item}.csv",
        page="<results>/{paper}/{item}.md",
        pdf="<results>/{paper}/{item}.pdf",
        png=report(
            "<results>/{paper}/{item}.png",
            caption="../captions/job.rst",
            category="{paper}",
            labels={"item": "{item}"},
        ),
    wildcard_constraints:
        item=r"figure[A-Za-z0-9_-]*",
