#!/usr/bin/env bash
# Grades a class on a Slurm cluster: a job array with one shard in each task, then a job that merges them.
#
#   grade.sh SHARDS OUT SUBMISSIONS [PATH...] [FLAGS OF harness grade...]
#
# It prints the id of the merging job, and ends at once. Run it again to go on after a failure, or to regrade.
# Every node must see the current folder, the submissions, the suite and OUT.
#
# HARNESS names the program, if it is not on the PATH. GRADEBOOK and COLUMN are given to the merge.
# sbatch reads SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT. CPUS is the number of cores for a shard.
set -euo pipefail
harness=${HARNESS:-harness}

submit() {
    local shards=$1 out=$2 array
    # `grade` refuses by itself where there is no sandbox, and a node may differ from this machine.
    "$harness" doctor >&2 || true
    # A mistake in the command shows now, and not after the wait in the queue.
    "$harness" grade "${@:3}" --list >/dev/null
    mkdir -p "$out/shards"
    array=$(sbatch --parsable --job-name=facit-grade --array="1-$shards" --cpus-per-task="${CPUS:-4}" \
        --output="$out/shards/%a.log" "$0" --shard "$@")
    sbatch --parsable --job-name=facit-merge --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
        --output="$out/merge.log" "$0" --merge "$shards" "$out"
}

shard() {
    local shards=$1 out=$2
    "$harness" doctor || true
    exec "$harness" grade "${@:3}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
        --out "$out/shards/$SLURM_ARRAY_TASK_ID" --hide "$out"
}

merge() {
    local shards=$1 out=$2 parts=() index
    for ((index = 1; index <= shards; index++)); do
        parts+=("$out/shards/$index")
    done
    exec "$harness" grade --merge "${parts[@]}" --out "$out" \
        ${GRADEBOOK:+--gradebook "$GRADEBOOK"} ${COLUMN:+--column "$COLUMN"}
}

if [[ ${1:-} == --shard ]]; then
    shard "${@:2}"
elif [[ ${1:-} == --merge ]]; then
    merge "${@:2}"
elif [[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]]; then
    submit "$@"
else
    echo "usage: $0 SHARDS OUT SUBMISSIONS [PATH...] [FLAGS OF harness grade...]" >&2
    exit 2
fi
