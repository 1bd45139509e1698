# $1 is the marker in the children's environments. Each line on stdin lists their process groups.
groups=
while read -r line; do groups=$line; done

signal() {
  found=
  for group in $groups; do kill "-$1" "-$group" && found=yes; done
  for file in $(grep -lsF -e "$marker" /proc/[0-9]*/environ); do
    pid=${file#/proc/}
    kill "-$1" "${pid%/environ}" && found=yes
  done
  [ -n "$found" ]
}

marker=$1
signal TERM || exit 0
sleep 1
for round in 1 2 3; do signal KILL || break; done
