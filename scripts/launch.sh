# Starts the JVM. A launcher sources this with these set:
#   jdk       the Java runtime
#   build     a folder that holds the jar, named "rallish" so that `pgrep -f "rallish daemon"` finds the daemon
#   id        a hash that covers the jar
#   launcher  the launcher's own absolute path

jvm='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xlog:disable'

# Under a locale that is not UTF-8, or is not installed, the JVM cannot name a file such as 한글.txt.
# Sets $locale to the option that lets Main restore the user's own locale for agents.
use_utf8() {
  locale=-Drallish.lcAll=${LC_ALL:-}
  if [ -d /System/Library ]; then
    LC_ALL=en_US.UTF-8
  elif [ -d /usr/lib/locale/C.utf8 ] || [ -d /usr/lib/locale/C.UTF-8 ]; then
    LC_ALL=C.UTF-8
  else
    LC_ALL=${LC_ALL:-${LC_CTYPE:-${LANG:-}}}
    case $LC_ALL in *[Uu][Tt][Ff]-8* | *[Uu][Tt][Ff]8*) ;; *) LC_ALL=C.UTF-8 ;; esac
  fi
  export LC_ALL
}

# Makes the AOT caches, by running the daemon, the client and the front once each in a temporary home.
# The JVM runs the cached code even if the jar has changed since, so each cache has the jar's hash in its name.
# A cache that is missing, or is from another JDK, only makes the start slower.
# shellcheck disable=SC2086
train() (
  use_utf8
  RALLISH_HOME=$(mktemp -d)
  export RALLISH_HOME
  daemon=
  trap '[ -z "$daemon" ] || { kill -9 $daemon; wait $daemon; } || :; rm -rf "$RALLISH_HOME"' EXIT
  trap 'exit 130' HUP INT TERM
  learn() {
    part=$1
    shift
    exec "$jdk/bin/java" $jvm "-XX:AOTCacheOutput=$build/$part.draft" "-Drallish.build=$id" "$@"
  }
  keep() { mv "$build/$1.draft" "$build/$1-$id.aot"; }

  learn daemon -jar "$build/rallish" daemon &
  daemon=$!
  looks=0
  until [ -f "$RALLISH_HOME/socket" ] || [ -f "$RALLISH_HOME/owner-key" ]; do
    looks=$((looks + 1))
    kill -0 $daemon || daemon=
    [ $looks -lt 1200 ] && [ -n "$daemon" ] || exit
    sleep 0.1
  done
  # With method profiles in its cache, the JVM compiles code that a short command never gets to use.
  brief='-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -XX:-AOTRecordTraining'
  (learn client $brief -jar "$build/rallish" demo) && keep client
  (learn front $brief -cp "$build/rallish" dev.rallish.cli.front.Front rally new) && keep front
  code=0
  kill $daemon && wait $daemon || code=$?
  daemon=
  [ $code = 0 ] && keep daemon
)

# Runs rallish with these arguments, and does not return. RALLISH_JAVA_OPTS adds options to the JVM.
# shellcheck disable=SC2086
launch() {
  # Find out here what the JVM cannot find out, or can find out only slowly.
  terminals=
  if [ -t 0 ]; then terminals=${terminals}0; fi
  if [ -t 1 ]; then terminals=${terminals}1; fi
  if [ -t 2 ]; then terminals=${terminals}2; fi
  name=$0
  rest=${PATH:-}:
  while [ -n "$rest" ] && [ ! -x "${rest%%:*}/rallish" ]; do rest=${rest#*:}; done
  if [ -n "$rest" ] && [ "${rest%%:*}/rallish" -ef "$0" ]; then name=rallish; fi
  use_utf8

  # Front asks a running daemon to run a short command. It exits with 125 if the full client must run it.
  case "${1:-} ${2:-}" in
    *' join' | *' wait' | 'task run' | 'task plan' | 'task stop' | 'task import' | 'task compact') ;;
    'rally '* | 'task '* | 'session list' | 'session show' | 'session say' | 'cost '*)
      if [ -f "${RALLISH_HOME:-${HOME:-}/.rallish}/socket" ]; then
        code=0
        (jvm_for front -cp "$build/rallish" dev.rallish.cli.front.Front "$@") || code=$?
        [ $code = 125 ] || exit $code
      fi
      ;;
  esac
  if [ "$*" = daemon ]; then
    jvm="$jvm -Xms16m -Xmx256m -XX:+ExitOnOutOfMemoryError"
    jvm_for daemon -jar "$build/rallish" daemon
  fi
  jvm_for client -jar "$build/rallish" "$@"
}

# shellcheck disable=SC2086
jvm_for() {
  cache=$build/$1-$id.aot
  shift
  set -- "$locale" "-Drallish.build=$id" "-Drallish.terminals=$terminals" "-Drallish.command=$name" \
    "-Drallish.launcher=$launcher" "-Drallish.daemonCache=$build/daemon-$id.aot" ${RALLISH_JAVA_OPTS:-} "$@"
  if [ -f "$cache" ]; then set -- "-XX:AOTCache=$cache" "$@"; fi
  exec "$jdk/bin/java" $jvm "$@"
}
