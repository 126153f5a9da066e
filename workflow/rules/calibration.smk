# Null distributions, by Monte Carlo. They also fill the cache that the detectors read.


rule calibrate_study:
    """A calibration that a study lists. It may build on the study's earlier ones."""
    input:
        calibrations=jobs.needs("<results>/calibration/{paper}/{calibration}.{part}.csv"),
        tracks=jobs.track_checksums,
    output:
        "<results>/calibration/{paper}/{calibration}.{part}.csv",
    log:
        "<results>/logs/{paper}/calibration.{calibration}.{part}.log",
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


rule calibrate:
    """Any other, by name: sequential_n300_k30_d2_alpha0.05.csv, classify_n30_d3_alpha0.01.csv."""
    output:
        "<results>/calibration/{request}.csv",
    log:
        "<results>/logs/calibration/{request}.log",
    wildcard_constraints:
        request=r"[^/]+",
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


rule calibration:
    """Every calibration that the config's studies list."""
    input:
        plan.targets("calibration/"),
