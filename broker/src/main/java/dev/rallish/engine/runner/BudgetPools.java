package dev.rallish.engine.runner;

import dev.rallish.engine.session.Session;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Which shared budget each session spends from, if any. */
public final class BudgetPools {
  private final Map<String, BudgetPool> bySession = new ConcurrentHashMap<>();

  public void join(String session, BudgetPool pool) {
    bySession.put(session, pool);
  }

  public void leave(String session, BudgetPool pool) {
    bySession.remove(session, pool);
  }

  Optional<BudgetPool> of(Session session) {
    return Optional.ofNullable(bySession.get(session.id()));
  }
}
