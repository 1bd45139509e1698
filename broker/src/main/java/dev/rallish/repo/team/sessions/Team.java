package dev.rallish.repo.team.sessions;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.Refusal;
import dev.rallish.contract.TrustedFile;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.home.TrustStore;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import dev.rallish.repo.team.files.Charter;
import dev.rallish.repo.team.files.EvalCase;
import dev.rallish.repo.team.files.Markdown;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.MemberFolder;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.files.RoutingTable;
import dev.rallish.repo.team.files.TeamConfig;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.sharing.Inheritance;
import dev.rallish.repo.team.storage.TeamPlace;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * A team, as read from its current files.
 *
 * @param members the roster's members, followed by the user's advisers
 */
public record Team(
    TeamPlace place, List<Member> members, TeamConfig config, Inheritance inheritance) {

  public static Team at(TeamPlace place) {
    var members = new ArrayList<>(new Roster(place.folder()).members());
    advisers(place.user().home()).stream()
        .filter(adviser -> members.stream().noneMatch(member -> member.is(adviser.name())))
        .forEach(members::add);
    return new Team(
        place, List.copyOf(members), TeamConfig.in(place.folder()), Inheritance.of(place));
  }

  /** Each adviser's folder may be a link to another folder of the user's. */
  static List<Member> advisers(Home home) {
    var advisers = new ArrayList<Member>();
    for (File each :
        requireNonNullElse(home.members().toFile().listFiles(File::isDirectory), new File[0])) {
      try {
        var memberFolder = new MemberFolder(new TeamFolder(each.toPath().toRealPath()), ".");
        Charter charter = Charter.in(memberFolder.teamFolder(), memberFolder.charter());
        if (!charter.text().isBlank()) {
          String name = Markdown.field(charter.text(), "Name").orElse(each.getName());
          advisers.add(
              new Member(
                  Names.plain(name),
                  charter.role().orElse("Adviser"),
                  Member.Kind.ADVISER,
                  true,
                  memberFolder,
                  memberFolder.charter()));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return advisers.stream().sorted(Comparator.comparing(Member::name)).toList();
  }

  public TeamFolder folder() {
    return place.folder();
  }

  public Optional<Member> member(String name) {
    return members.stream().filter(member -> member.is(name)).findFirst();
  }

  public boolean hasLeft(String name) {
    return new Roster(folder())
        .alumni().stream().anyMatch(each -> Names.slug(each).equals(Names.slug(name)));
  }

  public Member require(String name) {
    List<String> names = members.stream().map(Member::name).toList();
    return member(name)
        .orElseThrow(
            () ->
                Refusal.invalid(
                    "\""
                        + Clip.line(name, 60)
                        + "\" "
                        + (hasLeft(name) ? "has left the team" : "is not on the team"),
                    names.isEmpty()
                        ? "It has no members yet. Add some with: rallish team init"
                        : "The members are " + Words.list(names, "and") + "."));
  }

  /** Returns the team's routing rules, which override those of its upstreams. */
  RoutingTable routing() {
    RoutingTable inherited = RoutingTable.of("");
    for (Inheritance.Layer layer : inheritance.layers()) {
      inherited = RoutingTable.of(layer.routing()).overriding(inherited);
    }
    return ownRouting().overriding(inherited);
  }

  private RoutingTable ownRouting() {
    return RoutingTable.of(folder().read(TeamFolder.ROUTING).orElse(""));
  }

  /** Returns one sentence for each problem in the team's routing. */
  public List<String> routingWarnings() {
    RoutingTable own = ownRouting();
    Path file = folder().path(TeamFolder.ROUTING);
    if (own.isEmpty() && folder().has(TeamFolder.ROUTING)) {
      return List.of(
          file
              + " contains no rules. Write them in a table with the columns Work Type, Route To and Examples, under \"## Routing Table\".");
    }
    List<String> unknownNames =
        Stream.concat(own.modules().stream(), own.workTypes().stream())
            .flatMap(rule -> rule.names().stream())
            .filter(name -> member(name).isEmpty() && !name.startsWith("@"))
            .distinct()
            .toList();
    return unknownNames.isEmpty()
        ? List.of()
        : List.of(
            file
                + " routes to "
                + Words.list(unknownNames, "and")
                + ", who "
                + (unknownNames.size() == 1 ? "is" : "are")
                + " not on the team. Those rules are ignored.");
  }

  /**
   * Returns the files that run commands or extend permissions, and trusts them unless this is a dry
   * run.
   */
  public List<TrustedFile> trust(boolean dryRun) {
    var files = new ArrayList<TrustedFile>();
    BiConsumer<Charter, List<String>> offer =
        (file, grants) -> {
          if (!grants.isEmpty()) {
            files.add(new TrustedFile(file.file().toString(), grants));
            if (!dryRun) {
              new TrustStore(place.user().home()).grant(file.file(), List.of(file.text()));
            }
          }
        };
    for (Member member :
        members.stream().filter(each -> each.kind() != Member.Kind.ADVISER).toList()) {
      offer.accept(
          member.charter(),
          member.charter().grants().stream().map(grant -> member.name() + " " + grant).toList());
      EvalCase.of(member).stream()
          .filter(each -> !each.check().isEmpty())
          .forEach(
              each ->
                  offer.accept(
                      new Charter(each.file(), each.text()),
                      List.of("is checked with: " + each.check())));
    }
    return files;
  }

  public void requireTrust(Path file, String text, List<String> grants) {
    if (!grants.isEmpty() && !new TrustStore(place.user().home()).isTrusted(file, text)) {
      throw new Refusal(
          Refusal.Kind.FORBIDDEN,
          file + " is not trusted (" + Clip.line(String.join("; ", grants), 300) + ")",
          "Read it. Then run `rallish trust` in the repository.");
    }
  }
}
