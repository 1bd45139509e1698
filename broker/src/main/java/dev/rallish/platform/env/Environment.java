package dev.rallish.platform.env;

import dev.rallish.adapters.AgentRuntime;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A user's complete environment. Each process gets only the variables that it needs. */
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

  /** The basic variables, and those of common toolchains. */
  public Map<String, String> basics() {
    return with(List.of());
  }

  /** The basic variables, and the variables with these names. */
  public Map<String, String> with(Collection<String> names) {
    var selected = new HashMap<>(variables);
    selected.keySet().removeIf(name -> !ALLOWED.matcher(name).matches() && !names.contains(name));
    return selected;
  }

  /** Like {@link #with}, plus the runtime's own variables. Other vendors' keys are not included. */
  public Map<String, String> forAgent(AgentRuntime runtime, Collection<String> names) {
    var selected = new HashMap<>(with(names));
    selected.putAll(runtime.ownVariables(variables));
    return selected;
  }

  /** All variables, for git and gh, which must find the user's credentials. No agent gets these. */
  public Map<String, String> all() {
    return variables;
  }

  public boolean has(String name) {
    return variables.containsKey(name);
  }

  /**
   * Resolves a path against {@code folder}, or against the user's home if it starts with a tilde.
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
