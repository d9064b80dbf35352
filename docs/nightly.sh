#!/bin/sh
# Plans a model into a dated folder. Silent on success; on failure, what it prints is cron's mail.
#   nightly.sh BIN MODEL FOLDER [bbcav2 options]
# BIN is the folder of the three programs, since cron's PATH does not have it.
set -eu
bin=$1 model=$2 folder=$3
shift 3
today=$folder/$(date +%Y-%m-%d)
mkdir -p "$today"

command -v flock >/dev/null || { echo "flock is not installed, so nothing was planned. It is in util-linux."; exit 1; }
exec 9>"$folder/lock"
flock -n 9 || { echo "An earlier run is still planning in $folder; this one did nothing."; exit 1; }

report() {
    [ "$1" -ne 0 ] || return 0
    echo "Planning $model failed with exit code $1. The files are in $today."
    [ ! -f "$today/log" ] || tail -n 20 "$today/log"
}
trap 'report $?' EXIT

"$bin/genlcp" -q "$model" -o "$today/plan.mps"
"$bin/bbcav2" -q "$today/plan.mps" --checkpoint "$today/$(cksum <"$today/plan.costs.yaml" | cut -d' ' -f1).checkpoint" \
    --log "$today/log" "$@"
"$bin/repgen" -q "$today/plan.sol.json" -o "$today/plan.html"
ln -sfn "$(basename "$today")" "$folder/latest"
