from pathlib import Path

from trackswitch.pipeline.job import running

snakemake = globals()["snakemake"]
with running(snakemake) as task:
    from trackswitch.pipeline.dataset_gathering import gather

    gather(task, snakemake.input.batches, Path(snakemake.output.record).parent)
