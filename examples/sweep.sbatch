#!/bin/sh
# One shard of a sweep for each task of a Slurm job array. The array must count from 1.
#
#     sbatch --wait sweep.sbatch && pircheck merge shards/*/ --out results
#
# A task that is requeued or submitted again goes on from its finished points.
#SBATCH --job-name=pircheck
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --output=shard-%a.log

# Keep this when you resubmit only some tasks, as with `sbatch --array=3 sweep.sbatch`.
SHARDS=4

exec pircheck sweep wang -N 2..5 -K 2..9 -L 1..4 --engine exhaustive \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --out "shards/$SLURM_ARRAY_TASK_ID"
