#!/bin/sh
# Runs every fuzz target for a time, such as 30s. Go fuzzes only one target in a run.
set -eu
grep -rEo --include '*_test.go' '^func Fuzz\w+' . | while IFS=: read -r file declaration; do
	go test -run '^$' -fuzz "^${declaration#func }\$" -fuzztime "$1" -fuzzminimizetime 10x "$(dirname "$file")"
done
