#!/bin/sh
# usage: run.sh FUZZ TARGETS MODES SECONDS
# Runs each target in each mode. The modes share a corpus, and each starts by running all of it.
set -u
fuzz=$1 targets=$2 modes=$3 seconds=$4
cd "$fuzz/scratch" || exit

# Large allocations fail, which must be an error like any other, so no input can take the machine's memory.
# Recording a stack for each allocation is slow; a finding gets the whole ones when it is repeated.
export ASAN_OPTIONS=allocator_may_return_null=1:max_allocation_size_mb=64:quarantine_size_mb=16:malloc_context_size=2
export UBSAN_OPTIONS=print_stacktrace=1

run() (
    fuzzer=../fuzzer
    export FUZZ_TARGET="$1" FUZZ_MODE="$2"
    if [ "$2" = fast ]; then
        fuzzer=../fast/fuzzer FUZZ_MODE=load
        ulimit -d 524288
    fi
    exec $fuzzer -max_total_time="$seconds" -max_len=16384 -timeout=60 -rss_limit_mb=4096 -entropic=0 \
        -print_final_stats=1 -dict="../dictionaries/$1.dict" -artifact_prefix="../findings/$1/" \
        "../corpus/$1" "../seeds/$1"
)

status=0
for target in $targets; do
    mkdir -p "../corpus/$target" "../findings/$target"
    for mode in $modes; do
        log=$target-$mode.log outcome='nothing found'
        run "$target" "$mode" >"../$log" 2>&1 || status=1 outcome="see $fuzz/$log"
        echo "$target, $mode: $(sed -n 's/^stat::number_of_executed_units: *//p' "../$log") executions, $outcome"
    done
done
exit $status
