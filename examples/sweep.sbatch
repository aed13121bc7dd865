#!/bin/sh
# One shard of a sweep for each task of a Slurm job array. The array must count from 1.
#
#     sbatch --wait sweep.sbatch; pircheck merge shards/*/ --out results
#
# Merge whatever sbatch returns: a shard that finds a leak exits with 1, and so then does sbatch.
# `merge` gives the exit code of the whole sweep, and names a shard that did not finish.
#
# A task that is requeued or submitted again goes on from its finished points.
#SBATCH --job-name=pircheck
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --mem=5G
#SBATCH --time=01:00:00
#SBATCH --output=shard-%a.log

# Keep this when you resubmit only some tasks, as with `sbatch --array=3 sweep.sbatch`.
SHARDS=4
# This bounds an estimate, so keep --mem above it. Then a point that is too large is undecided,
# where Slurm would kill the whole task.
MAX_MEMORY=4GiB

exec pircheck sweep wang -N 2..5 -K 2..9 -L 1..4 --engine exhaustive \
    --threads "${SLURM_CPUS_PER_TASK:-1}" --max-memory "$MAX_MEMORY" \
    --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --out "shards/$SLURM_ARRAY_TASK_ID"
