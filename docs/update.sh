#!/bin/sh
# Updates a model from an export that was dropped in a folder, plans it again, and prints only what changed.
# What it prints is cron's mail, so it is silent when there is no new export, or when no vehicle's plan has moved.
#   update.sh BIN MODEL INBOX FOLDER [bbcav2 options]
# BIN is the folder of the three programs. MODEL is a workbook or a YAML file, and is replaced once the new plan is made.
set -eu
bin=$1 model=$2 inbox=$3 folder=$4
shift 4
mkdir -p "$folder"

command -v flock >/dev/null || { echo "flock is not installed, so nothing was planned. It is in util-linux."; exit 1; }
exec 9>"$folder/lock"
flock -n 9 || { echo "An earlier run is still planning in $folder; this one did nothing."; exit 1; }

export=
for file in "$inbox"/*; do
    if [ -f "$file" ] && { [ -z "$export" ] || [ "$file" -nt "$export" ]; }; then export=$file; fi
done
[ -n "$export" ] || exit 0

today=$(mktemp -d "$folder/$(date +%Y-%m-%d).XXXX")
next=$today/next.${model##*.}
report() {
    [ "$1" -ne 0 ] || return 0
    echo "Updating $model from $export failed with exit code $1. The model is as it was, and the files are in $today."
    tail -n 20 "$today/log"
}
trap 'report $?' EXIT

plan() {
    name=$1 from=$2
    shift 2
    "$bin/genlcp" -q "$from" -o "$today/$name.mps" 2>>"$today/log"
    "$bin/bbcav2" -q "$today/$name.mps" --log "$today/log" "$@"
}
"$bin/genlcp" "$model" --update "$export" -o "$next" 2>"$today/log"
cp "$today/log" "$today/update.txt"
# The old model is planned again too, since it may have been corrected since its last plan.
plan was "$model" "$@"
plan now "$next" "$@"
"$bin/repgen" -q "$today/now.sol.json" -o "$today/plan.html"
"$bin/repgen" -q "$today/was.sol.json" "$today/now.sol.json" -o "$today/tables/"

cp -p "$model" "$today/was.${model##*.}"
cp "$next" "$model"
mkdir "$today/exports"
for file in "$inbox"/*; do
    if [ -f "$file" ] && ! [ "$file" -nt "$export" ] && [ "$file" != "$export" ]; then mv "$file" "$today/exports/"; fi
done
mv "$export" "$today/exports/"
ln -sfn "$(basename "$today")" "$folder/latest"

if [ "$(wc -l <"$today/tables/changes.csv")" -gt 1 ]; then
    echo "The plan has changed for these vehicles. The new plan is $today/plan.html."
    cat "$today/tables/changes.csv"
    grep "^warning" "$today/update.txt" || true
fi
