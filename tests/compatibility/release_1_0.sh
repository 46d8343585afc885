#!/usr/bin/env bash
# A script written for release 1.0, which uses every subcommand, flag and exit status. It must always pass: if a
# change breaks it, mend the change.
#
#     release_1_0.sh PROGRAM FIXTURES
set -euo pipefail
program=$(realpath "$1")
fixtures=$(realpath "$2")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "release_1_0.sh, line ${BASH_LINENO[-2]}: $1" >&2
  tail -n 40 out err >&2
  exit 1
}

# exits STATUS ARGUMENT...: runs the command, into the files out and err.
exits() {
  local status=0
  "$program" "${@:2}" > out 2> err || status=$?
  [[ $status == "$1" ]] || fail "the exit status is $status, not $1"
}

# holds FILE PATTERN...
holds() {
  for pattern in "${@:2}"; do grep -Eq -- "$pattern" "$1" || fail "$1 lacks $pattern"; done
}

# fields KEY=VALUE...: in the JSON that was printed. A value is a pattern, and 7 matches 7.0 too.
fields() {
  for field; do holds out "\"${field%%=*}\": \"?${field#*=}(\\.0)?\"?([,}]|\$)"; done
}

same() { cmp -s "$1" "$2" || fail "$1 and $2 differ"; }

printf '%s\n' job,big,small build,7,12 lint,2,1 test,4,5 > times.csv
printf '%s\n' job,machine build,big lint,big test,big > all-big.csv
printf '%s\n' job,machine build,small > pin.csv
printf '%s\n' job,machine test,big > guess.csv
plan=$fixtures/schedule-v1.csv

# Help
exits 0 --version; holds out '^loadstone [0-9]+\.[0-9]+\.[0-9]+'
for flag in -h --help; do
  exits 0 $flag; holds out solve check bound errors generate
  for command in solve check bound errors generate; do exits 0 $command $flag; holds out "loadstone $command"; done
done

# solve
exits 0 solve times.csv -o plan.csv --output plan.json -o plan.html
holds out '^Makespan +7$' '^Lower bound +7$' '^Gap +0.00%' '^Status +optimal'
same plan.csv "$plan"; holds plan.json loadstone-result/1; holds plan.html '<html' lint
exits 0 solve - --json < times.csv
fields format=loadstone-result/1 algorithm=auto status=optimal stop_reason=optimal makespan=7 lower_bound=7 gap=0 \
  'seconds=[-0-9.e]+' pinned=0 max_moves=null build=big lint=small name=small load=6 jobs=2 prediction=null
holds out '"assignment":' '"machines":'
for stored in "$plan" "$fixtures/result-v1.json"; do
  exits 0 solve times.csv --json --prediction "$stored"; fields given=3 ignored=0 kept=3 moved=0 guarantee_holds=true
done
exits 0 solve times.csv --json --prediction all-big.csv --max-moves 1
fields makespan=9 max_moves=1 job=test from=big to=small; holds out '"moves":'
exits 0 solve times.csv --json --pin pin.csv; fields makespan=12 pinned=1
for name in auto guided guided-edit lst lst-ptas mordechai; do
  exits 0 solve times.csv --json --algorithm $name --epsilon 0.5 --budget 2
  fields algorithm=$name 'makespan=([7-9]|1[0-4])'
done
for flag in -v --verbose; do exits 0 solve times.csv $flag; holds err 'makespan 7 +bound 7'; done
for flag in -q --quiet; do exits 0 solve times.csv $flag; holds out '^Makespan +7$'; same err /dev/null; done

# generate
generates() {
  exits 0 generate --jobs 2 --machines 2 --seed 1 "${@:3}"
  same out <(printf '%s\n' job,M1,M2 "J1,$1" "J2,$2")
}
generates 59,40 83,49 uniform
generates 5,5 5,5 uniform --min 5 --max 5
generates 79,62 56,62 job-correlated
generates 62,49 66,53 machine-correlated

# Limits
"$program" generate uniform --jobs 600 --machines 40 --max 1000000000 > hard.csv
exits 0 solve hard.csv --json --gap 0.5; fields stop_reason=gap status=feasible
exits 0 solve hard.csv --json --gap 0 --time-limit 0.05; fields stop_reason=time_limit
for output in first.csv second.csv; do
  exits 0 solve hard.csv --json --work-limit 1000000 --seed 3 --threads 2 -o $output; fields stop_reason=work_limit
done
same first.csv second.csv

# check, bound and errors
exits 0 check times.csv "$plan"; holds out 'is valid. Makespan 7$'
exits 0 check times.csv all-big.csv --json; fields valid=true makespan=13 'faults=\[\]' name=big load=13 jobs=3
exits 0 bound times.csv; holds out '^LP relaxation +6.63157' '^Lower bound +7$'
exits 0 bound times.csv --json; fields 'lp=6.63157[0-9]*' 'lp_seconds=[-0-9.e]+' lower_bound=7
exits 0 errors times.csv --prediction guess.csv --reference "$plan" --json
fields target=7 missed=2 false_negative=7 false_negative_after_budget=1 false_positive=4 edit_error=5 \
  edit_false_negative=1 edit_false_positive=4 edit_distance=3 bound=12 edit_bound=12
exits 0 errors times.csv --prediction guess.csv --reference "$plan" --epsilon 0.5 --budget 0
holds out '^missed +1 ' '^false_negative_after_budget +7 '

# reads MAKESPAN ARGUMENT...: each of the four commands that read times takes these arguments.
reads() {
  exits 0 solve "${@:2}" --json -o read.csv; fields "makespan=$1"
  exits 0 check "${@:2}" read.csv --json; fields "makespan=$1"
  exits 0 errors "${@:2}" --prediction read.csv --reference read.csv --json; fields "target=$1"
  exits 0 bound "${@:2}" --json; fields "lower_bound=$1"
}
printf '%s\n' machine,build,lint,test big,7,2,4 small,12,1,5 > turned.csv
printf '%s\n' 7 12 2 1 4 5 > list.txt
printf '%s\n' 'job;a;b' 'x;1,234;2000' > marks.csv
reads 7 times.csv --count 2 --count small=3; holds read.csv 'big#[12]'
reads 12 times.csv --busy big=0:00:05 --busy small=1
reads 7 turned.csv --transpose; same read.csv "$plan"
reads 7 list.txt --shape 3x2
reads 1234 marks.csv --decimal point
reads 1.234 marks.csv --decimal comma
reads 7 "$fixtures/libreoffice.xlsx" --sheet Times --format xlsx
reads 7 "$fixtures/libreoffice.xlsx" --sheet 1
cp times.csv as.wide
cp times.csv as.csv
tr , '\t' < times.csv > as.tsv
printf '%s\n' job,machine,time build,big,7 lint,small,1 test,small,5 > as.long
printf '%s\n' '7 12' '2 1' '4 5' > as.matrix
echo '{"times": [[7, null], [2, 1], [4, 5]]}' > as.json
printf '%s\n' '3 2 1' 2 '0 7 1 12' '0 2 1 1' '0 4 1 5' > as.rcmax
printf '%s\n' '3 2' 7 12 2 1 4 5 > as.hcsp
for format in wide long matrix csv tsv json rcmax hcsp; do reads 7 as.$format --format $format; done

# Exit status
exits 1 check times.csv guess.csv; holds out 'not valid' build
exits 2
exits 2 solve absent.csv; holds err '^error: .*absent.csv'
exits 2 solve times.csv --no-such-flag
exits 2 solve times.csv --epsilon 2; holds err epsilon
exits 2 solve times.csv --format json
exits 2 solve "$fixtures/libreoffice.xlsx" --sheet 9; holds err "sheet '9'"
exits 2 solve times.csv -o times.csv; same times.csv as.csv

status=0
"$program" solve times.csv > /dev/full 2> err || status=$?
[[ $status == 3 ]] || fail "a full disk gives the exit status $status, not 3"

: > err
set -m  # Without job control, a background command starts with Ctrl-C ignored.
"$program" solve hard.csv --json --gap 0 --time-limit 120 --threads 1 -v -o stopped.csv > out 2> err &
solver=$!
set +m
until grep -q makespan err || ! kill -0 $solver; do sleep 0.05; done
kill -INT $solver
status=0
wait $solver || status=$?
[[ $status == 130 ]] || fail "Ctrl-C gives the exit status $status, not 130"
fields stop_reason=interrupted
exits 0 check hard.csv stopped.csv
