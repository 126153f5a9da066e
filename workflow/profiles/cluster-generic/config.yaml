# Any other scheduler. Needs the package's "cluster" extra. The commands below are for PBS Pro; give
# your own with --cluster-generic-submit-cmd, or copy this folder. For LSF, for example:
#   bsub -n {threads} -M {resources.mem_mb}MB -W {resources.runtime}
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -V -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=00:{resources.runtime}:00
cluster-generic-cancel-cmd: qdel
jobs: 100
# The most cores that one submission asks for; grouped jobs beyond that run in turn.
cores: 2
group-components:
  items: 10
# Each retry asks for twice the memory and time.
retries: 2
keep-going: true
scheduler: greedy
latency-wait: 60
# Nodes share the project folder and the installed package, but no cache in a home folder.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
