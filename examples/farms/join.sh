#!/bin/bash
# join.sh N writes part.0.csv to part.N-1.csv as one table, in the order of a single run.
set -euo pipefail
parts=()
for ((i = 0; i < ${1:?Give the number of jobs}; i++)); do
    [ -s "part.$i.csv" ] || { echo "part.$i.csv is missing. Run job $i again." >&2; exit 1; }
    parts+=("part.$i.csv")
done
head -n 1 part.0.csv
tail -q -n +2 "${parts[@]}" | sort -s -t, -k1,1n
