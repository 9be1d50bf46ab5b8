# snakemake --profile profiles/slurm --config scale=paper
# The Snakefile declares each job's time and memory. Name your account and partition, if your
# cluster needs them: --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200           # in the queue at once
retries: 2          # with more time and memory; a job goes on from the runs that it has stored
latency-wait: 60    # seconds, for a shared file system to show a job's files
keep-going: true
