roles: [{id: solo, runtime: command, command: [sh, -c, "echo HTTP 429, retry in $DAYS >&2; exit 1"], env: [DAYS]}]
