#!/bin/sh
# Installs, upgrades or uninstalls rallish. It needs no other script, because the skill and the archives include it.
#   PREFIX/bin/rallish             the launcher, which names one build and is replaced in one step
#   PREFIX/lib/rallish/ID.N/       a build: it never changes, so a daemon can keep running from it
#   PREFIX/lib/rallish/install.sh  this script
set -eu

usage() {
  cat <<'USAGE'
Usage: install.sh [--prefix FOLDER] [--ref BRANCH_OR_TAG] [--no-train] [SOURCE]
       install.sh [--prefix FOLDER] --uninstall

SOURCE is a rallish archive (.tar.gz), or a git URL or a clone to build from, which needs a JDK 25
and Maven. In an unpacked archive, leave it out.

  --prefix     where bin/rallish and lib/rallish go. Default: ~/.local
  --ref        what to build from git. Default: its HEAD
  --no-train   skip the start-up caches: a quicker install, and slower commands
  --uninstall  remove the program. Your sessions and settings stay
USAGE
}

fail() {
  printf 'rallish: %s\n' "$1" >&2
  exit "${2:-1}"
}

say() { printf '%s\n' "$1"; }

quoted() { printf "'%s'" "$(printf '%s\n' "$1" | sed "s/'/'\\\\''/g")"; }

mark="# Written by rallish's install.sh."
is_our_launcher() { [ ! -L "$launcher" ] && [ -f "$launcher" ] && grep -qxF "$mark" "$launcher"; }
is_our_installer() { grep -qsF "$mark" "$lib/install.sh"; }

is_unpacked() { [ -f "$1/lib/rallish" ] && [ -f "$1/lib/id" ] && [ -f "$1/install.sh" ]; }

# Prints "PID COMMAND" for each process. Small containers have no ps, and macOS has no /proc.
processes() {
  ps -A -ww -o pid= -o args= 2>/dev/null && return
  [ -r /proc/self/cmdline ] || return
  for process in /proc/[0-9]*; do
    printf '%s %s\n' "${process#/proc/}" "$(tr '\0' ' ' 2>/dev/null <"$process/cmdline")"
  done
}

# The pids of the JVMs that run from this prefix, whatever their home, with arguments that match a pattern.
running_from_here() {
  processes | while read -r pid command; do
    case "${command% }" in *" -jar $lib/"*"/rallish "$1) echo "$pid" ;; esac
  done
}

clean_up() {
  rm -rf ${work:+"$work"} ${draft:+"$draft" "$lib/launcher"}
  if [ -n "$locked" ]; then
    rm -f "$lib/lock"
    rmdir "$lib" 2>/dev/null || :
  fi
}

# The lock is a symbolic link, which is created atomically and contains the owner's pid.
lock() {
  mkdir -p "$prefix/bin" "$lib" 2>/dev/null && [ -w "$prefix/bin" ] && [ -w "$lib" ] ||
    fail "cannot write to $prefix. Name a folder of your own with --prefix."
  if owner=$(readlink "$lib/lock") && ! kill -0 "$owner" 2>/dev/null; then rm -f "$lib/lock"; fi
  ln -s $$ "$lib/lock" 2>/dev/null || fail "another install.sh is running in $prefix. Wait for it, or delete $lib/lock." 4
  locked=yes
}

check_sum() {
  if [ ! -f "$1.sha256" ]; then
    say "There is no ${1##*/}.sha256 next to the archive, so its checksum was not checked."
    return
  fi
  if command -v sha256sum >/dev/null; then actual=$(sha256sum <"$1"); else actual=$(shasum -a 256 <"$1"); fi ||
    fail "the checksum needs sha256sum or shasum. Install one of them."
  read -r expected _ <"$1.sha256" || :
  [ "${actual%% *}" = "$expected" ] || fail "$1 does not match its .sha256 file. Get both again."
}

# The archive's own installer does the rest, because this one may be older than the archive.
from_archive() {
  check_sum "$1"
  mkdir "$work/unpacked"
  tar -xzof - -C "$work/unpacked" <"$1" || fail "$1 could not be unpacked. Give a complete .tar.gz from scripts/package."
  set -- "$1" "$work"/unpacked/rallish-*
  is_unpacked "$2" || fail "$1 is not a rallish archive. Give one that scripts/package made." 2
  sh "$2/install.sh" --prefix "$prefix" ${no_train:+--no-train}
}

from_git() {
  say "Building from git, which takes a few minutes."
  case $1 in *:*) depth=--depth=1 ;; *) depth= ;; esac
  git -c advice.detachedHead=false clone --quiet $depth ${ref:+"--branch=$ref"} -- "$1" "$work/clone" ||
    fail "git could not clone it. Check the address${ref:+ and --ref}, and that you may read it."
  [ -f "$work/clone/scripts/package" ] || fail "that repository has no scripts/package. Give the rallish repository." 2
  sh "$work/clone/scripts/package" --out "$work/dist" >"$work/archives"
  from_archive "$(tail -n 1 "$work/archives")"
}

from_folder() {
  if [ -f "$1/lib/system" ] && [ "$(cat "$1/lib/system")" != "$(uname -s)-$(uname -m)" ]; then
    fail "this archive is for $(cat "$1/lib/system"), not $(uname -s)-$(uname -m). Use the one without a runtime." 2
  fi
  lock
  read -r id <"$1/lib/id"
  number=1
  while [ -e "$lib/$id.$number" ]; do number=$((number + 1)); done
  build=$lib/$id.$number
  draft=$build
  cp -R "$1/lib" "$build" && cp "$1/LICENSE" "$build/" || fail "could not copy to $lib. Free some disk space, and try again."

  jdk=$build/runtime
  if [ -d "$jdk" ]; then
    # The system's root certificates are kept up to date, and include a company's own.
    for roots in /etc/ssl/certs/java/cacerts /etc/pki/java/cacerts; do
      if [ -s "$roots" ]; then ln -sf "$roots" "$jdk/lib/security/cacerts"; fi
    done
  else
    jdk=$(. "$build/toolchain.sh" && find_jdk java 2>/dev/null && printf '%s' "$jdk") ||
      fail "this archive needs Java 25. Set JAVA_HOME to one, or use the archive that has a runtime."
    case $jdk in /*) ;; *) jdk=$PWD/$jdk ;; esac
  fi
  version=$(. "$build/launch.sh" && use_utf8 && "$jdk/bin/java" "-Drallish.build=$id" -jar "$build/rallish" version) ||
    fail "this build does not run here. Try the archive without a runtime, with this system's Java 25."
  if [ -z "$no_train" ]; then
    say "Making the start-up caches."
    (. "$build/launch.sh" && cd / && train) </dev/null >"$build/train.log" 2>&1 ||
      say "Not all caches could be made, so commands will start more slowly. See $build/train.log."
  fi

  # Every path is spelled out, so that a command starts no process but the JVM.
  cat >"$lib/launcher" <<LAUNCHER
#!/bin/sh
$mark
# build ${build##*/}
set -eu
launcher=$(quoted "$launcher")
build=$(quoted "$build")
id=$(quoted "$id")
jdk=$(quoted "$jdk")
[ -x "\$jdk/bin/java" ] || { . "\$build/toolchain.sh" && find_jdk java; }
. "\$build/launch.sh"
launch "\$@"
LAUNCHER
  chmod +x "$lib/launcher"
  previous=
  if is_our_launcher; then previous=$(sed -n 's/^# build //p' "$launcher"); fi
  cp "$1/install.sh" "$lib/installer" && mv -f "$lib/installer" "$lib/install.sh"
  draft=
  mv -f "$lib/launcher" "$launcher"
  prune

  say "Installed $version as $launcher."
  [ "${previous%.*}" = "$id" ] || [ -z "$(running_from_here daemon)" ] || say "The old daemon is still running. The next command replaces it, once no agents are working."
  command -v git >/dev/null || say "rallish needs git, which was not found. Install git."
  if [ "$(command -v rallish)" -ef "$launcher" ]; then
    say "Try it: rallish demo"
  else
    say "Put it first on PATH, in your shell's start-up file: export PATH=$(quoted "$prefix/bin"):\"\$PATH\""
  fi
}

# The build before this one stays even if nothing seems to use it: a command may be starting from
# it, and from inside a sandbox the daemon cannot be seen.
prune() {
  running=$(processes) || return 0
  for old in "$lib"/*.[0-9]*; do
    [ -f "$old/id" ] && [ "$old" != "$build" ] && [ "$old" != "$lib/$previous" ] || continue
    # Only the folder's name is compared, because ps may spell the rest of a path its own way.
    case $running in *"/${old##*/}/"*) ;; *) rm -rf "$old" ;; esac
  done
}

# A service would keep trying to start the launcher. Its file spells the path with escapes of its own.
refuse_if_service() {
  pattern=$(printf '%s\n' "$launcher" | LC_ALL=C sed 's|[^A-Za-z0-9/]|.*|g')
  for service in "${XDG_CONFIG_HOME:-${HOME:-}/.config}/systemd/user/rallish.service" \
    "${HOME:-}/Library/LaunchAgents/dev.rallish.daemon.plist"; do
    if is_our_launcher && LC_ALL=C grep -qs "$pattern" "$service"; then
      fail "$service starts this rallish at login. Remove it first: $(quoted "$launcher") daemon uninstall" 4
    fi
  done
}

uninstall() {
  is_our_installer || is_our_launcher || fail "rallish is not installed in $prefix. Name its folder with --prefix." 2
  lock
  refuse_if_service
  pids=$(running_from_here '*')
  daemon='' own='' others=''
  if [ -n "$pids" ] && is_our_launcher; then
    daemon=$("$launcher" daemon status --json | sed -n 's/.*"pid" *: *\([0-9]*\).*/\1/p')
  fi
  for pid in $pids; do
    if [ "$pid" = "$daemon" ]; then own=$pid; else others="$others $pid"; fi
  done
  [ -z "$others" ] ||
    fail "a command, an agent's MCP server or another home's daemon runs from $lib. End it, and try again: kill$others" 4
  [ -z "$own" ] || "$launcher" daemon stop --if-idle
  if is_our_launcher; then rm -f "$launcher"; fi
  for old in "$lib"/*.[0-9]*; do
    if [ -f "$old/id" ]; then rm -rf "$old"; fi
  done
  if is_our_installer; then rm -f "$lib/install.sh"; fi
  say "Removed rallish from $prefix."
  say "These were not removed: ${RALLISH_HOME:-~/.rallish}, and any skill or MCP registration that you added."
}

check_source() {
  if [ -z "$source" ]; then
    is_unpacked "$here" || fail "there is nothing to install from. Give an archive or a git URL; see install.sh --help." 2
    source=$here
  fi
  if [ -f "$source" ] || is_unpacked "$source"; then
    [ -z "$ref" ] || fail "--ref is for git, and $source is an archive. Leave it out." 2
    return
  fi
  case $source in
    *://*.tar.gz) fail "install.sh downloads no archive. Download it and its .sha256 file, and give its path." 2 ;;
    *:*) ;;
    *)
      [ -d "$source" ] || fail "$source was not found. Give an archive's path or a git URL." 2
      [ -e "$source/.git" ] || [ -f "$source/HEAD" ] ||
        fail "$source is a folder, but not the root of a clone. Give the root, an archive's path or a git URL." 2
      ;;
  esac
  command -v git >/dev/null || fail "git was not found. Install git, or give an archive."
}

here=$(CDPATH='' cd -P -- "$(dirname -- "$0")" && pwd)
prefix=${HOME:+$HOME/.local}
# The installed copy uses the prefix that it is installed in.
case $here in */lib/rallish) prefix=${here%/lib/rallish} ;; esac
source='' ref='' no_train='' remove='' work='' draft='' locked=''
while [ $# -gt 0 ]; do
  case $1 in
    --prefix | --ref)
      case ${2:-} in '' | --*) fail "$1 needs a value. See install.sh --help." 2 ;; esac
      if [ "$1" = --prefix ]; then prefix=$2; else ref=$2; fi
      shift
      ;;
    --prefix=?*) prefix=${1#*=} ;;
    --ref=?*) ref=${1#*=} ;;
    --no-train) no_train=yes ;;
    --uninstall) remove=yes ;;
    -h | --help) usage && exit ;;
    -*) fail "unknown option \"$1\". See install.sh --help." 2 ;;
    *)
      [ -z "$source" ] || fail "there are two sources, $source and $1. Give one." 2
      source=$1
      ;;
  esac
  shift
done

case $prefix in
  '') fail "HOME is not set. Name a folder with --prefix." 2 ;;
  \~ | \~/*) prefix=$HOME${prefix#?} ;;
  /*) ;;
  *) prefix=$PWD/$prefix ;;
esac
# Java and PATH both split at a colon.
case $prefix in *:* | *[[:cntrl:]]*) fail "the prefix has a colon or a control character. Choose another." 2 ;; esac
if [ -n "$remove" ]; then
  [ -z "$source$ref" ] || fail "--uninstall takes no source. Name the folder with --prefix." 2
  [ -d "$prefix" ] || fail "rallish is not installed in $prefix. Name its folder with --prefix." 2
else
  check_source
fi
mkdir -p "$prefix" 2>/dev/null || fail "cannot make the folder $prefix. Name one of your own with --prefix."
prefix=$(CDPATH='' cd -P -- "$prefix" && pwd)
lib=${prefix%/}/lib/rallish
launcher=${prefix%/}/bin/rallish
trap clean_up EXIT
trap 'exit 130' HUP INT TERM

if [ -n "$remove" ]; then
  uninstall
elif { [ -e "$launcher" ] || [ -L "$launcher" ]; } && ! is_our_launcher; then
  fail "$launcher already exists, and this installer did not create it. Remove it, or choose another --prefix." 2
elif is_unpacked "$source"; then
  from_folder "$source"
else
  work=$(mktemp -d)
  if [ -f "$source" ]; then from_archive "$source"; else from_git "$source"; fi
fi
