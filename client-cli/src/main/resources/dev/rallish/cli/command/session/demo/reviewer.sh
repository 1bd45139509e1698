#!/bin/sh
# The demo's scripted reviewer. It tries a year that the tests leave out. $1 is its pace in seconds.
set -eu
cat >/dev/null
report() { printf '```rallish\n{"summary": "%s", "verdict": "%s"}\n```\n' "$2" "$1"; }
echo '{"rallish":"usage","input_tokens":0,"output_tokens":0,"cost_usd":0}'

echo "Trying leap.sh on the year 2000."
sleep "$1"
if [ "$(sh leap.sh 2000)" = leap ]; then
  report approve "leap.sh is right about 2000 now, and a test covers it."
else
  report reject "The tests pass, but leap.sh now calls 2000 a common year. Every 400th year is a leap year."
fi
