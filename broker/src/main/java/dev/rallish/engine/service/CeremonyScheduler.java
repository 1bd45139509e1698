package dev.rallish.engine.service;

import dev.rallish.contract.Budget;
import dev.rallish.contract.StartRequest;
import dev.rallish.engine.session.Session;
import java.io.IOException;
import java.util.Optional;

/** Arranges a team's ceremonies around each new session in which its members work. */
public interface CeremonyScheduler {
  /** The label of a session that has ceremonies. Its value is the id of their job. */
  String LABEL = "ceremonies";

  /**
   * Records which ceremonies belong to a session, before the session is created.
   *
   * @param request how the session was asked for, with the budget that its ceremonies share
   * @return empty if the team has none
   */
  Optional<Scheduled> schedule(String session, StartRequest request) throws IOException;

  /**
   * The limits with which a stopped session is resumed: those that are asked for, and otherwise
   * what its ceremonies have left.
   *
   * @throws Refusal if they have left nothing
   */
  default Budget limitsOnResume(Session session, Budget asked) {
    return asked;
  }

  /**
   * Ceremonies that are recorded, and are started or canceled once it is known whether their
   * session was created.
   */
  interface Scheduled {
    String job();

    /** Whether a ceremony comes before the work, so that the session must wait. */
    boolean holdsSession();

    void start();

    void cancel();
  }
}
