package dev.rallish.repo.team.files;

import static java.util.stream.Collectors.joining;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The members' table in team.md. */
public final class Roster {
  private static final String[] HEADINGS = {"Members", "Team Roster"};
  private static final String HUMAN_HEADING = "Human Members";
  private static final String[] NAME = {"Name", "Member", "Agent"};
  private static final Set<String> CLERKS = Set.of("scribe", "ralph");
  private static final Pattern INACTIVE =
      Pattern.compile("\\b(inactive|not active|retired|removed|alumni)\\b");
  private static final Pattern HUMAN = Pattern.compile("\\b(human|person)\\b");
  private static final Pattern CHARTER_PATH =
      Pattern.compile("(?:^|/)(agents/[^\\s.][^\\s]*\\.md)$");

  private final TeamFolder folder;
  private final Markdown file;

  public Roster(TeamFolder folder) {
    this.folder = folder;
    this.file = new Markdown(folder.read(TeamFolder.TEAM).orElse(""));
  }

  /** Returns the members. If two rows have the same name, the first is used. */
  public List<Member> members() {
    var members = new LinkedHashMap<String, Member>();
    for (Markdown.Table table : tables()) {
      for (Markdown.Row row : table.rows()) {
        String name = nameIn(table, row);
        if (!Names.key(name).isEmpty() && !name.matches("\\{.*}|~~.*~~")) {
          members.putIfAbsent(Names.key(name), member(name, table, row));
        }
      }
    }
    return List.copyOf(members.values());
  }

  private Member member(String name, Markdown.Table table, Markdown.Row row) {
    String status = row.cell(table.column("Status", "Badge"));
    String role = Names.plain(row.cell(table.column("Role")));
    Matcher listed = CHARTER_PATH.matcher(row.cell(table.column("Charter")));
    Optional<String> charter =
        listed.find()
            ? Optional.of(listed.group(1)).filter(path -> !path.contains("..") && folder.has(path))
            : Optional.empty();
    MemberFolder memberFolder = findMemberFolder(name, charter);
    Member.Kind kind =
        status.contains("👤")
                || tablesUnder(HUMAN_HEADING).anyMatch(table::equals)
                || HUMAN.matcher(Names.key(status)).find()
            ? Member.Kind.HUMAN
            : isClerk(name) ? Member.Kind.CLERK : Member.Kind.AGENT;
    return new Member(
        name,
        role.isEmpty() && table.column("Role") < 0
            ? Charter.in(folder, charter.orElseGet(memberFolder::charter)).role().orElse("")
            : role,
        kind,
        !status.contains("🔇") && !INACTIVE.matcher(Names.key(status)).find(),
        memberFolder,
        charter.orElseGet(memberFolder::charter));
  }

  /**
   * A member with no folder of their own name uses their charter's folder, unless another member
   * uses it.
   */
  private MemberFolder findMemberFolder(String name, Optional<String> charter) {
    MemberFolder own = MemberFolder.of(folder, name);
    return charter
        .map(path -> path.split("/", -1))
        .filter(path -> !own.exists() && path.length == 3 && !path[1].startsWith("_"))
        .map(path -> path[1])
        .filter(other -> countRowsReferringTo(other) == 1)
        .map(other -> new MemberFolder(folder, MemberFolder.AGENTS + "/" + other))
        .orElse(own);
  }

  private long countRowsReferringTo(String folderName) {
    return tables().stream()
        .flatMap(
            table ->
                table.rows().stream()
                    .filter(
                        row ->
                            Names.slug(nameIn(table, row)).equals(Names.slug(folderName))
                                || row.cell(table.column("Charter"))
                                    .contains("/" + folderName + "/")))
        .count();
  }

  public static boolean isClerk(String name) {
    return CLERKS.contains(Names.key(name)) || name.startsWith("@");
  }

  private List<Markdown.Table> tables() {
    return Stream.concat(tablesUnder(HEADINGS), tablesUnder(HUMAN_HEADING)).distinct().toList();
  }

  private Stream<Markdown.Table> tablesUnder(String... headings) {
    return file.section(headings).stream()
        .flatMap(section -> file.tablesIn(section).stream())
        .filter(table -> table.column(NAME) >= 0);
  }

  private static String nameIn(Markdown.Table table, Markdown.Row row) {
    return Names.plain(row.cell(table.column(NAME)));
  }

  /** Returns the folder names of former members. These names stay reserved. */
  public List<String> alumni() {
    return folder.list(MemberFolder.ALUMNI).stream()
        .map(name -> name.replaceFirst("\\.md$", ""))
        .toList();
  }

  /** Returns the project description from team.md. */
  public String projectContext() {
    return file.section("Project Context").map(file::body).orElse("");
  }

  /** Adds a row, using the table's existing columns. */
  public void add(String name, String role, boolean human) throws IOException {
    if (tablesUnder(HEADINGS).findAny().isEmpty()) {
      String table = "| Name | Role | Charter | Status |\n|------|------|---------|--------|";
      EditableText editable = folder.openForEditing(TeamFolder.TEAM);
      file.section(HEADINGS)
          .ifPresentOrElse(
              section ->
                  editable.replace(section.from() + 1, section.from() + 1, "\n" + table + "\n\n"),
              () -> editable.append("## Members\n\n" + table));
      folder.write(TeamFolder.TEAM, editable.bytes());
      new Roster(folder).addRow(name, role, human);
    } else {
      addRow(name, role, human);
    }
  }

  private void addRow(String name, String role, boolean human) throws IOException {
    if (tables().isEmpty()) {
      throw Refusal.invalid(
          folder.path(TeamFolder.TEAM) + " ends inside a code block", "Close the block.");
    }
    Markdown.Table table = tables().getFirst();
    int status = table.column("Status", "Badge");
    if (human && status < 0) {
      throw Refusal.invalid(
          "the table in "
              + folder.path(TeamFolder.TEAM)
              + " has no Status column, which is where a person is marked",
          "Add the column.");
    }
    var cells = new HashMap<Integer, String>();
    cells.put(table.column(NAME), Markdown.escapeCell(name));
    cells.put(table.column("Role"), Markdown.escapeCell(role));
    cells.put(
        table.column("Charter"),
        human ? "—" : "`.squad/" + MemberFolder.of(folder, name).charter() + "`");
    cells.put(status, human ? "👤 Human" : "✅ Active");
    String row =
        IntStream.range(0, table.header().size())
            .mapToObj(at -> cells.getOrDefault(at, "—"))
            .collect(joining(" | ", "| ", " |"));
    folder.write(
        TeamFolder.TEAM,
        folder.openForEditing(TeamFolder.TEAM).replace(table.to(), table.to(), row).bytes());
  }

  public void remove(Member member) throws IOException {
    EditableText editable = folder.openForEditing(TeamFolder.TEAM);
    for (Markdown.Table table :
        tables().stream().sorted(Comparator.comparingInt(each -> -each.from())).toList()) {
      table.rows().reversed().stream()
          .filter(row -> member.is(nameIn(table, row)))
          .forEach(row -> editable.replace(row.line(), row.line() + 1, ""));
    }
    folder.write(TeamFolder.TEAM, editable.bytes());
  }
}
