#!/bin/sh
# Usage: single-node-slurm.sh PIRCHECK
# Runs examples/sweep.sbatch on a private Slurm on loopback, and compares the merged reports with
# results/. It needs Debian's slurm-wlm and munge, and root, as slurmd does.
set -eu
checkout=$(pwd)
PATH="$(cd "$(dirname "$1")" && pwd):$PATH:/usr/sbin"
for program in slurmctld slurmd munged; do
    command -v $program > /dev/null || { echo "$program is missing: apt-get install slurm-wlm munge" >&2; exit 2; }
done
scratch=$(mktemp -d)
daemons=
# shellcheck disable=SC2086
trap 'kill $daemons; wait; rm -rf "$scratch"' EXIT
cd "$scratch"
chmod 755 .
mkdir state spool

port=${SLURM_TEST_PORT:-36817}
export SLURM_CONF="$scratch/slurm.conf"
cat > slurm.conf <<CONF
ClusterName=pircheck
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
# Slurm refuses a job whose --mem no node has. This grid uses far less than it asks for.
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16384
PartitionName=local Nodes=localhost Default=YES State=UP
CONF

start() { name=$1; "$@" > "$name.log" 2>&1 & daemons="$! $daemons"; }
await() {
    for _ in $(seq 60); do eval "$1" && return; sleep 0.5; done
    echo "Slurm did not start:" >&2; tail ./*.log >&2; exit 1
}
(umask 077; head -c 128 /dev/urandom > munge.key)
start munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed"
await '[ -S munge.socket ]'
start slurmctld -D
start slurmd -D -N localhost
await 'sinfo --noheader --format=%T 2> /dev/null | grep -qx idle'

# A shard that finds a leak fails the job, and it is the merge that says what was found.
job_status=0
timeout 300 sbatch --wait "$checkout/examples/sweep.sbatch" || { job_status=$?; tail ./*.log >&2; }
pircheck merge shards/*/ --out results
[ "$job_status" = 0 ] || exit 1
for report in results/*.csv; do cmp "$report" "$checkout/$report"; done
echo "$(sinfo --version): $(ls shards | wc -l) array tasks merged to the bytes of results/."
