package dev.rallish.repo.team.sharing;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import java.nio.file.Path;
import java.util.Locale;

/**
 * An entry of upstream.json, not yet validated, so that an invalid entry does not hide the others.
 */
record Upstream(String name, String type, String source, String ref) {
  Upstream {
    name = SourceSyntax.normalize(name);
  }

  /** Where an upstream's files come from. */
  enum Type {
    LOCAL,
    GIT,
    EXPORT
  }

  /** Identifies an upstream. Two entries for the same upstream have equal origins. */
  record Origin(Type type, String address, String ref) {}

  /** Refuses an invalid entry. */
  Origin origin(SourceResolver resolver) {
    SourceSyntax.requireName(name);
    return switch (type.toLowerCase(Locale.ROOT)) {
      case "git" -> new Origin(Type.GIT, resolver.address(source), SourceSyntax.requireRef(ref));
      case "local" -> local(resolver.resolve(source));
      case "export" -> new Origin(Type.EXPORT, resolver.resolve(source).toString(), "");
      default ->
          throw Refusal.invalid(
              "its type is \"" + SourceSyntax.forDisplay(type) + "\"",
              "It can be local, git or export.");
    };
  }

  /** A project and its team's folder are one origin. */
  static Origin local(Path folder) {
    boolean team = InheritedContent.TEAM_FOLDERS.stream().anyMatch(folder::endsWith);
    return new Origin(
        Type.LOCAL, (team ? requireNonNull(folder.getParent()) : folder).toString(), "");
  }

  boolean isRelative() {
    return !SourceSyntax.isRemote(source) && !source.matches("(?s)(/|~/|file://).*");
  }
}
