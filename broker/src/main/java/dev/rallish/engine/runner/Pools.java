package dev.rallish.engine.runner;

import dev.rallish.engine.session.Session;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Which pool each work folder's sessions spend from, if any. */
public final class Pools {
  private final Map<String, Pool> byFolder = new ConcurrentHashMap<>();

  public void join(Path folder, Pool pool) {
    byFolder.put(folder.toString(), pool);
  }

  public void leave(Path folder) {
    byFolder.remove(folder.toString());
  }

  Optional<Pool> of(Session session) {
    return Optional.ofNullable(session.plan().place()).map(place -> byFolder.get(place.folder()));
  }
}
