#!/usr/bin/env bash
# Runs the commands in docs/guide.md. Each line that the guide shows under a command must be part of its output.
source "$(dirname "$0")/common.sh"
needs avr-gcc
[[ -d $build/tests/firmware ]] || { echo "skipped: this build cannot run firmware" && exit 77; }

cp -r "$examples"/. .
PATH=$build:$PATH
command='' output='' checked=0

run_pending() {
    [[ -n $command ]] || return 0
    status=0
    output=$(bash -c "$command" 2>&1 </dev/null) || status=$?
    ((status == 0)) || [[ $status == 1 && $command == lcdsim* ]] || fail "$command: status $status: $output"
    command=''
}

while IFS= read -r line; do
    case $line in
    '$ '*) run_pending && command=${line#'$ '} ;;
    '> '*) command+=$'\n'${line#'> '} ;;
    '```'*) run_pending ;;
    *)
        run_pending
        [[ $output == *"$line"* ]] || fail "the guide shows '$line', but the output is: $output"
        checked=$((checked + 1))
        ;;
    esac
done < <(sed -n '/^```console$/,/^```$/p' "$source_dir/docs/guide.md")
((checked > 10)) || fail "only $checked lines of the guide were checked"
