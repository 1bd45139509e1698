# $1 is the marker in the children's environments. Each line on stdin lists their sessions.
marker=$1
sessions=
known=
while read -r line; do sessions=$line; done

# Prints "pid:start" for each process that is marked, in a session or known, or whose parent or leader is.
# With its start time, a pid that another process reuses no longer matches.
members() {
  { grep -lsF -e "$marker" /proc/[0-9]*/environ; grep -asH '' /proc/[0-9]*/stat; } |
    awk -v sessions=" $sessions " -v known=" $known " '
      { split($0, path, "/"); pid = path[3] }
      /^\/proc\/[0-9]+\/environ$/ { ours[pid] = 1; next }
      {
        sub(/.*\) /, "")
        if (NF < 20) next
        parent[pid] = $2
        leader[pid] = $4
        if ($1 != "Z" || $18 > 1) start[pid] = $20
        if (index(sessions, " " $4 " ") || index(known, " " pid ":" $20 " ")) ours[pid] = 1
      }
      END {
        do {
          more = 0
          for (pid in parent) if (!(pid in ours) && ((parent[pid] in ours) || (leader[pid] in ours))) ours[pid] = more = 1
        } while (more)
        for (pid in ours) if (pid in start) printf "%s:%s ", pid, start[pid]
      }'
}

# Fails once no process is left. An id that is no longer in use is forgotten, since it may be reused.
signal() {
  if [ -r /proc/self/stat ]; then
    known=$(members)
    sessions=
    for member in $known; do kill "-$1" "${member%:*}"; done
  else
    left=
    for group in $sessions; do kill "-$1" "-$group" && left="$left $group"; done
    sessions=$left
  fi
  [ -n "$known$sessions" ]
}

# One scan can miss a process that is forked, or loads its program, at that very moment.
signal TERM
for step in 1 2 3 4 5; do
  sleep 0.1
  signal 0 || break
done
for round in 1 2 3 4 5; do signal KILL || break; done
