package dev.rallish.engine.runner;

import static java.util.Objects.requireNonNull;

import dev.rallish.engine.session.Session;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.workspace.Workspace;
import java.nio.file.Path;
import java.util.Map;

/** What the steps of one running session share. */
record StepContext(
    RunnerServices tools,
    SessionLog log,
    Environment environment,
    Redactor redactor,
    Workspace workspace,
    StepSupervisor supervisor) {

  /** Only a session with a folder has steps to run. */
  Path folder() {
    return Path.of(requireNonNull(log.session().plan().place()).folder());
  }

  String snapshot(String label) {
    return Workspaces.snapshot(workspace, log.session(), label);
  }

  /** The variables that tell a process which turn it belongs to. */
  static Map<String, String> variables(Session session, String role, int turn) {
    return Map.of(
        "RALLISH_SESSION",
        session.id(),
        "RALLISH_ROLE",
        role,
        "RALLISH_TURN",
        Integer.toString(turn));
  }
}
