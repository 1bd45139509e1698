#!/bin/sh
# The demo's scripted executor. Its first fix passes the tests and is still wrong. $1 is its pace in seconds.
set -eu
prompt=$(cat)
edit() { awk "$2" "$1" >"$1.new" && mv "$1.new" "$1"; }
report() { printf '```rallish\n{"summary": "%s", "status": "done"}\n```\n' "$1"; }
echo '{"rallish":"usage","input_tokens":0,"output_tokens":0,"cost_usd":0}'

case $prompt in
  *"reviewer (continue, reject)"*)
    echo "Adding the 400-year rule, and a test for it."
    sleep "$1"
    edit leap.sh '/^if / { $0 = "if [ $((year % 4)) -eq 0 ] && { [ $((year % 100)) -ne 0 ] || [ $((year % 400)) -eq 0 ]; }; then" } 1'
    edit test.sh '/^exit / { print "check 2000 leap" } 1'
    report "Years divisible by 400 are leap years again, and test.sh now checks 2000."
    ;;
  *)
    echo "Running the tests: $(sh test.sh | grep FAIL)"
    sleep "$1"
    edit leap.sh '/^if / { $0 = "if [ $((year % 4)) -eq 0 ] && [ $((year % 100)) -ne 0 ]; then" } 1'
    report "1900 counted as a leap year. Centuries no longer do."
    ;;
esac
