# Finds the tools. Scripts source it with $root set to the checkout; an installed rallish uses only find_jdk.

fail() {
  echo "rallish: $1" >&2
  exit 1
}

# Reads the JDK's release file, which is far quicker than starting it.
is_jdk_25() {
  [ -x "$1/bin/${jdk_tool:-javac}" ] && [ -r "$1/release" ] || return 1
  while IFS='="' read -r key _ version _; do
    if [ "$key" = JAVA_VERSION ]; then
      [ "${version%%[!0-9]*}" -ge 25 ] 2>/dev/null
      return
    fi
  done <"$1/release"
  return 1
}

# Sets $jdk: JAVA_HOME, else the first in the usual places, else the java on PATH.
# RALLISH_JDKS names a folder of JDKs to search in place of the usual ones.
# `find_jdk java` takes a runtime without a compiler too.
find_jdk() {
  jdk_tool=${1:-javac}
  if [ -n "${RALLISH_JDKS:-}" ]; then
    set -- "$RALLISH_JDKS"/*
  else
    set -- /usr/lib/jvm/* /Library/Java/JavaVirtualMachines/*/Contents/Home \
      /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home /usr/local/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
      "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* "${HOME:-}"/.asdf/installs/java/* \
      "${HOME:-}"/.local/share/mise/installs/java/* /usr/java/* /opt/java/* /opt/jdk*
  fi
  for jdk in "${JAVA_HOME:-}" "$@"; do
    [ -n "$jdk" ] && is_jdk_25 "$jdk" && return
  done
  jdk=$(command -v java) && jdk=$(readlink -f "$jdk" 2>/dev/null) && jdk=${jdk%/bin/java} && is_jdk_25 "$jdk" && return
  fail "no JDK 25 was found. Install one, such as Temurin 25, or set JAVA_HOME to it."
}

need_git() {
  command -v git >/dev/null || fail "git was not found. Install git."
}

need_maven() {
  command -v mvn >/dev/null || fail "Maven was not found, and the build needs it. Install Maven 3.8 or later."
}

maven() {
  (cd "$root" && JAVA_HOME=$jdk exec mvn --batch-mode --no-transfer-progress "$@")
}

# Installs what scripts/$1/package.json pins into a cache outside the checkout, and prints its node_modules.
npm_packages() {
  command -v npm >/dev/null || fail "npm was not found. Install Node.js 20 or later."
  pins=$(cksum <"$root/scripts/$1/package.json")
  cache=${XDG_CACHE_HOME:-$HOME/.cache}/rallish/test-$1-${pins%% *}
  if [ ! -f "$cache/installed" ]; then
    mkdir -p "$cache"
    cp "$root/scripts/$1/package.json" "$cache/"
    (cd "$cache" && npm install --no-package-lock --no-audit --no-fund >&2) || fail "npm could not install scripts/$1/package.json."
    touch "$cache/installed"
  fi
  echo "$cache/node_modules"
}
