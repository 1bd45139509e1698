# Every role of every session. It stops half way while a file hold-NAME lies beside it.
here=${0%/*}
prompt=$(cat)
name=$(printf '%s\n' "$prompt" | sed -n 's/.*make \([a-z]*\)\.txt.*/\1/p' | head -n 1)
echo "$name $RALLISH_ROLE" >> "$here/turns"
echo '{"rallish":"usage","input_tokens":100,"output_tokens":0,"cost_usd":0.01}'
hold() { if [ -e "$here/hold-$1" ]; then echo $$ > "$here/waits-$1"; exec sleep 600; fi; }
report() { printf '```rallish\n%s\n```\n' "$1"; }
if [ "$RALLISH_ROLE" = reviewer ]; then
  hold "$name-review"
  report '{"verdict":"approve","summary":"Sound"}'
else
  echo "begun" >> "$name.txt"
  hold "$name"
  echo "finished" >> "$name.txt"
  report '{"status":"done","summary":"Made it","decisions":["Files end in a line end"]}'
fi
