package dev.rallish.platform.env;

import dev.rallish.adapters.AgentRuntime;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A user's whole environment, of which each process is given only its share. */
public final class Environment {
  private static final Pattern ALLOWED =
      Pattern.compile(
          String.join(
              "|",
              "PATH|HOME|USER|LOGNAME|SHELL|TMPDIR|TZ|LANG|LANGUAGE|LC_\\w+|XDG_\\w+|RALLISH_HOME",
              // The keyring, where a subscription's login may be kept.
              "DBUS_SESSION_BUS_ADDRESS",
              "(?i:(HTTPS?|ALL|NO)_PROXY)|SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS|(REQUESTS|CURL)_CA_BUNDLE",
              "JAVA_HOME|(MAVEN|M2|GRADLE|GRADLE_USER|ANDROID|KOTLIN)_HOME|(MAVEN|GRADLE)_OPTS|SDKMAN_DIR",
              "VIRTUAL_ENV|PYTHONPATH|PYENV_(ROOT|VERSION)|CONDA_(PREFIX|DEFAULT_ENV)",
              "GO(PATH|ROOT|BIN|CACHE|MODCACHE|FLAGS|TOOLCHAIN)|CARGO_(HOME|TARGET_DIR)|RUSTUP_(HOME|TOOLCHAIN)",
              "NODE_PATH|NVM_(DIR|BIN)|(PNPM|VOLTA)_HOME|BUN_INSTALL|GEM_(HOME|PATH)|RBENV_(ROOT|VERSION)|DOTNET_ROOT",
              "ASDF_(DIR|DATA_DIR)|MISE_DATA_DIR|CC|CXX|PKG_CONFIG_PATH|LD_LIBRARY_PATH|SDKROOT|DEVELOPER_DIR"));

  private final Map<String, String> variables;

  public Environment(Map<String, String> variables) {
    this.variables = Map.copyOf(variables);
  }

  /** The basics and the usual toolchains' variables. */
  public Map<String, String> basics() {
    return with(List.of());
  }

  /** The basics, and the variables of these names. */
  public Map<String, String> with(Collection<String> names) {
    var share = new HashMap<>(variables);
    share.keySet().removeIf(name -> !ALLOWED.matcher(name).matches() && !names.contains(name));
    return share;
  }

  /** As {@link #with}, and the runtime's own variables. No other vendor's key is among them. */
  public Map<String, String> forAgent(AgentRuntime runtime, Collection<String> names) {
    var share = new HashMap<>(with(names));
    share.putAll(runtime.ownVariables(variables));
    return share;
  }

  /** For the user's own git and gh, which must find their credentials. No agent gets this. */
  public Map<String, String> whole() {
    return variables;
  }

  public boolean has(String name) {
    return variables.containsKey(name);
  }

  /**
   * A path as the user means it: from {@code folder}, or from their home if it starts with a tilde.
   */
  public Path resolve(Path folder, String path) {
    String home = variables.get("HOME");
    return folder
        .resolve(
            home != null && (path.equals("~") || path.startsWith("~/"))
                ? home + path.substring(1)
                : path)
        .normalize();
  }

  public Redactor redactor() {
    return new Redactor(variables);
  }
}
