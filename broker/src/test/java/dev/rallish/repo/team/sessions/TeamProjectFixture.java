package dev.rallish.repo.team.sessions;

import dev.rallish.platform.home.Home;
import dev.rallish.repo.team.storage.TeamPlaces;
import dev.rallish.repo.team.storage.TeamUser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A project with a team in it, and a home beside it. */
record TeamProjectFixture(Path root) {
  static final String ROSTER =
      """
      # Team

      ## Members

      | Name | Role | Charter | Status |
      |------|------|---------|--------|
      | Lead | Lead | `.squad/agents/lead/charter.md` | ✅ Active |
      | Backend | Backend developer | `.squad/agents/backend/charter.md` | ✅ Active |
      | Frontend | Frontend developer | `.squad/agents/frontend/charter.md` | ✅ Active |
      | Owner | Product | — | 👤 Human |
      | Legacy | Storage | — | 🔇 Inactive |
      | Scribe | Session Logger | — | 📋 Silent |
      """;

  TeamProjectFixture {
    try {
      root = root.toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Path project() {
    return root.resolve("project");
  }

  TeamUser user() {
    return new TeamUser(new Home(root.resolve("home")), Map.of());
  }

  /** Writes a file by its path from the team's folder. */
  TeamProjectFixture with(String path, String text) {
    try {
      Path file = project().resolve(".squad").resolve(path).normalize();
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Team team() {
    return Team.at(new TeamPlaces(user()).require(project()));
  }
}
