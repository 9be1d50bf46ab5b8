#!/usr/bin/env bash
# Run the smoke scale through profiles/slurm, on a one-node Slurm that lives only as long as this
# script and talks over loopback. Not part of `make test`: it needs root, and Debian's slurm-wlm
# and munge. Arguments are added to snakemake's --config, such as studies=rde.
set -euo pipefail
cd "$(dirname "$0")/../.."
PATH="$PWD/.venv/bin:$PATH:/usr/sbin"
for program in munged slurmctld slurmd sbatch snakemake; do
    command -v "$program" >/dev/null || { echo "$0 needs $program" >&2; exit 1; }
done
[ "$(id -u)" = 0 ] || { echo "$0 must run as root, to start slurmd" >&2; exit 1; }

state=$(mktemp -d)
chmod 755 "$state"
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; echo "Results and logs are in $state"' EXIT

node=$(hostname -s)
export SLURM_CONF="$state/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=$node NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=8000
PartitionName=trial Nodes=ALL Default=YES State=UP
CONF

# The plugin clears SLURM_CONF inside a job, and srun would then look for some other cluster.
mkdir "$state/bin"
printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v srun)" >"$state/bin/srun"
chmod +x "$state/bin/srun"
PATH="$state/bin:$PATH"

mungekey --create --keyfile "$state/munge.key"
munged --foreground --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munged.pid" --seed-file "$state/munged.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
    "$daemon" -D >"$state/$daemon.log" 2>&1 &
    daemons+=($!)
done
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
    sleep 1
done
timeout 30 srun true || { echo "Slurm did not start" >&2; exit 1; }

# This Slurm keeps no accounts, so jobs have none and are watched with squeue.
snakemake --profile profiles/slurm --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 5 --slurm-logdir "$state/jobs" --retries 0 \
    --config scale=smoke "output=$state/results" "$@"
squeue --states all --format "%.5i %.10T %.10l %.8m %k"
