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
# `find_jdk java` also accepts a runtime without a compiler.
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

# Without the option, some builds of Maven print a terminal's reset code even into a file.
maven() {
  (cd "$root" && JAVA_HOME=$jdk MAVEN_OPTS="-Djansi.noreset=true ${MAVEN_OPTS:-}" exec mvn --batch-mode --no-transfer-progress "$@")
}

# Prints the path of a Node.js 24 or later: the one on PATH, else conda-forge's, which it installs into the folder $1.
find_node() {
  node -e 'if (parseInt(process.versions.node) < 24) process.exit(1); console.log(process.execPath)' 2>/dev/null && return
  if [ ! -f "$1/installed" ]; then
    command -v micromamba >/dev/null || fail "no Node.js 24 or later was found. Install it, or micromamba, which fetches it."
    rm -rf "$1"
    micromamba create --yes --quiet --prefix "$1" --override-channels --channel conda-forge nodejs=24 >&2 ||
      fail "micromamba could not install Node.js 24. Install it yourself."
    touch "$1/installed"
  fi
  echo "$1/bin/node"
}

# Installs what scripts/$1/package.json pins into a cache outside the checkout, and prints its node_modules.
# Its .bin contains node too, so that this one folder on a test's PATH runs every package.
npm_packages() {
  caches=${XDG_CACHE_HOME:-$HOME/.cache}/rallish
  node=$(find_node "$caches/node") || exit
  pins=$(cksum <"$root/scripts/$1/package.json")
  cache=$caches/test-$1-${pins%% *}
  if [ ! -f "$cache/installed" ]; then
    mkdir -p "$cache"
    cp "$root/scripts/$1/package.json" "$cache/"
    (cd "$cache" && PATH=${node%/*}:$PATH npm install --no-package-lock --no-audit --no-fund >&2) ||
      fail "npm could not install scripts/$1/package.json."
    touch "$cache/installed"
  fi
  mkdir -p "$cache/node_modules/.bin"
  ln -sf "$node" "$cache/node_modules/.bin/node"
  echo "$cache/node_modules"
}
