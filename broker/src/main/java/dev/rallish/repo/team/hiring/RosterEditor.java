package dev.rallish.repo.team.hiring;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.AtomicFiles;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Resources;
import dev.rallish.repo.team.files.Member;
import dev.rallish.repo.team.files.MemberFolder;
import dev.rallish.repo.team.files.MemoryInbox;
import dev.rallish.repo.team.files.Names;
import dev.rallish.repo.team.files.Roster;
import dev.rallish.repo.team.files.TeamFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Changes who is on a team. The caller holds the team's lock. Each change is safe to repeat after a
 * crash.
 */
public final class RosterEditor {
  private static final int MAX_NAME_CHARS = 40;
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N} .'_-]*");

  private final TeamFolder folder;

  public RosterEditor(TeamFolder folder) {
    this.folder = folder;
  }

  /** Creates the team's files. Existing files are kept. */
  public void createTeam(TeamProposal proposal) throws IOException {
    List<TeamProposal.ProposedMember> newMembers =
        proposal.members().stream().filter(proposed -> !isReserved(proposed.name())).toList();
    folder.create(
        TeamFolder.ROUTING,
        text(
            "routing.md",
            // The first row wins a tie, so the most specific roles come first.
            newMembers.reversed().stream()
                .map(
                    proposed ->
                        "| "
                            + proposed.owns()
                            + " | "
                            + proposed.name()
                            + " | "
                            + proposed.examples()
                            + " |\n")
                .collect(joining()),
            newMembers.stream()
                .flatMap(
                    proposed ->
                        proposed.modules().stream()
                            .map(module -> "| `" + module + "` | " + proposed.name() + " | — |\n"))
                .collect(joining())));
    folder.create(TeamFolder.DECISIONS, "# Decisions\n");
    folder.create(TeamFolder.INBOX + "/.gitkeep", "");
    folder.create("skills/.gitkeep", "");
    folder.create(".gitattributes", text("gitattributes"));
    folder.create(
        TeamFolder.TEAM,
        text(
            "team.md",
            Clip.line(proposal.project(), 80),
            proposal.stack().isEmpty() ? "not known yet" : String.join(", ", proposal.stack())));
    for (TeamProposal.ProposedMember proposed : newMembers) {
      createMemberFiles(
          MemberFolder.of(folder, proposed.name()),
          proposed.name(),
          proposed.role(),
          proposed.owns(),
          "auto");
      new Roster(folder).add(proposed.name(), proposed.role(), false);
    }
  }

  /** Adds a member and returns the charter file. A human member has no charter. */
  public Optional<Path> add(String name, String role, String model, boolean human)
      throws IOException {
    requireValid(name, role, model);
    if (new Roster(folder)
        .members().stream()
            .anyMatch(member -> Names.slug(member.name()).equals(Names.slug(name)))) {
      throw Refusal.invalid(name + " is on the team already", "Pick another name.");
    }
    if (isReserved(name)) {
      throw Refusal.invalid(
          "the name " + name + " is reserved for a member who has left",
          "Pick another. To bring them back, first move their folder from "
              + folder.path(MemberFolder.ALUMNI)
              + " to the agents folder.");
    }
    if (Roster.isClerk(name)) {
      throw Refusal.invalid(
          name + " is the name of a job that rallish does itself", "Pick another name.");
    }
    Optional<Path> charter =
        human
            ? Optional.empty()
            : Optional.of(
                createMemberFiles(MemberFolder.of(folder, name), name, role, role, model));
    new Roster(folder).add(name, role, human);
    return charter;
  }

  /** Creates a personal member, who advises every team. Returns the charter file. */
  public static Path addAdviser(Home home, String name, String role, String model)
      throws IOException {
    requireValid(name, role, model);
    home.secure();
    var memberFolder =
        new MemberFolder(
            new TeamFolder(PrivateFiles.createFolder(home.members()).toRealPath()),
            Names.slug(name));
    if (memberFolder.exists()) {
      throw Refusal.invalid(
          "you have a personal member " + name + " already",
          "Their files are in " + memberFolder.teamFolder().path(memberFolder.path()) + ".");
    }
    return createMemberFiles(memberFolder, name, role, role, model);
  }

  /** Removes the member, and returns the folder that keeps their knowledge. */
  public Path remove(Member member) throws IOException {
    new MemoryInbox(folder).merge();
    MemberFolder kept = MemberFolder.in(folder, MemberFolder.ALUMNI, member.name());
    Path target = folder.path(kept.path());
    if (member.memberFolder().exists()) {
      for (int n = 2; Files.exists(target, LinkOption.NOFOLLOW_LINKS); n++) {
        target = folder.path(kept.path() + "-" + n);
      }
      Files.createDirectories(folder.path(MemberFolder.ALUMNI));
      AtomicFiles.move(folder.path(member.memberFolder().path()), target);
    } else {
      folder.create(kept.history(), "# " + member.name() + "\n");
    }
    new Roster(folder).remove(member);
    return target;
  }

  private boolean isReserved(String name) {
    return new Roster(folder)
        .alumni().stream().anyMatch(each -> Names.slug(each).equals(Names.slug(name)));
  }

  private static Path createMemberFiles(
      MemberFolder memberFolder, String name, String role, String owns, String model)
      throws IOException {
    memberFolder
        .teamFolder()
        .create(memberFolder.charter(), text("charter.md", name, role, owns, model));
    memberFolder.teamFolder().create(memberFolder.history(), "# What " + name + " has learnt\n");
    return memberFolder.teamFolder().path(memberFolder.charter());
  }

  private static void requireValid(String name, String role, String model) {
    if (name.length() > MAX_NAME_CHARS || !NAME.matcher(name).matches()) {
      throw Refusal.invalid(
          "\"" + Clip.line(name, 60) + "\" is not a valid member name",
          "Use up to "
              + MAX_NAME_CHARS
              + " letters, digits, spaces, dots, apostrophes and hyphens, and start with a letter or digit.");
    }
    if (role.isBlank() || role.length() > 200 || role.chars().anyMatch(Character::isISOControl)) {
      throw Refusal.invalid(
          "a role must be one short line", "Give one such as: --role \"Backend developer\"");
    }
    if (!model.matches("[\\w.:/@\\[\\]-]{1,200}")) {
      throw Refusal.invalid(
          "--model is \"" + Clip.line(model, 60) + "\"",
          "Write a runtime, a model or both, as in codex or claude:opus.");
    }
  }

  private static String text(String resource, Object... values) {
    return Resources.text(RosterEditor.class, resource).formatted(values);
  }
}
