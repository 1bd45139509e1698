package dev.rallish.daemon;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.adapters.AgentRuntime;
import dev.rallish.platform.home.Home;
import java.io.File;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/**
 * Loads third-party runtimes: jars in the home folder that provide {@link AgentRuntime} as a
 * service.
 */
final class Plugins {
  private static final Logger LOG = System.getLogger(Plugins.class.getName());

  private Plugins() {}

  /** A jar that fails to load is logged and skipped. */
  static List<AgentRuntime> in(Home home) {
    var runtimes = new ArrayList<AgentRuntime>();
    for (File jar :
        requireNonNullElse(
            home.plugins().toFile().listFiles((_, name) -> name.endsWith(".jar")), new File[0])) {
      try {
        ServiceLoader.load(
                AgentRuntime.class,
                new URLClassLoader(new URL[] {jar.toURI().toURL()}, Plugins.class.getClassLoader()))
            .forEach(runtimes::add);
      } catch (MalformedURLException | ServiceConfigurationError | LinkageError e) {
        LOG.log(Level.WARNING, "The plugin {0} does not load: {1}", jar, e.getMessage());
      }
    }
    return runtimes;
  }
}
