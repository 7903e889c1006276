#!/bin/bash
#SBATCH --job-name=optimass
#SBATCH --array=0-9
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G

# Not SLURM_ARRAY_TASK_COUNT, which would change when a failed job is sent again with sbatch --array=3.
jobs=10
step=100000

# The last job takes all that is left.
job=$SLURM_ARRAY_TASK_ID
end=$(((job + 1) * step))
((job < jobs - 1)) || end=

optimass run dilepton events.root --threads "$SLURM_CPUS_PER_TASK" --entries "$((job * step)):$end" -o "part.$job.csv"
