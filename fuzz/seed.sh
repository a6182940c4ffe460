#!/bin/sh
# Fills fuzz/corpus with valid input for each target. Usage, from the repository's root: fuzz/seed.sh HARNESS
set -eu
harness=$1

corpus() {
    mkdir -p "fuzz/corpus/$1"
    echo "fuzz/corpus/$1"
}

for lang in openj swesharp dunder cmm gameparser; do
    for number in $(seq 0 99); do
        "$harness" fuzz --lang "$lang" --seed 1 --size 2 --print "$number" >"$(corpus "$lang")/$number"
    done
    head -c 2000 "conformance/$lang/SPEC.md" >"$(corpus rules)/$lang"
done

stored=harness/tests/fixtures/v1
cp "$stored"/suite/*.toml harness/templates/first.toml "$(corpus case_file)"
cp "$stored/suite/SPEC.md" "$(corpus rules)"
cp "$stored/harness.toml" harness/templates/config.toml "$(corpus configuration)"
cp examples/class/harness.toml "$(corpus configuration)/class.toml"
cp "$stored/baseline.txt" "$(corpus baseline)"
cp reports/tests/fixtures/results-v1.json "$(corpus results)"
printf 'print 1; // expect: 1\n// [line 3] Error at end: No.\na; // expect runtime error: No.\n' >"$(corpus import)/comments"
printf '// RETURN: 1\n// ARGS: -x\n// OUT: out -\n\0command = "lox {filename}"\noutput.out = "-"\n' >"$(corpus import)/turnt"
printf 'Student,ID,SIS Login ID,Lab (1)\n  Points Possible,,,10\n"Late, Hand-in",7,late,\n' >"$(corpus gradebook)/canvas"
printf 'Identifier;Full name;Grade;Maximum Grade\nParticipant 7;Late Hand-in;;10,00\n' >"$(corpus gradebook)/moodle"
