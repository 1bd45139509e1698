package dev.rallish.repo.team.files;

import java.util.HashMap;
import java.util.List;

/**
 * A meeting, from a section of ceremonies.md.
 *
 * @param automatic whether it is enabled and starts automatically
 * @param when before or after the work, or a condition that only a person can judge
 */
public record Ceremony(
    String name,
    boolean automatic,
    String when,
    String condition,
    String facilitator,
    String participants,
    String agenda) {
  public static final String FILE = "ceremonies.md";

  public static List<Ceremony> in(TeamFolder folder) {
    var file = new Markdown(folder.read(FILE).orElse(""));
    return file.sections().stream()
        .filter(section -> section.level() == 2)
        .flatMap(
            section ->
                file.tablesIn(section).stream().limit(1).map(table -> of(file, section, table)))
        .filter(ceremony -> !ceremony.when().isEmpty() || !ceremony.facilitator().isEmpty())
        .toList();
  }

  private static Ceremony of(Markdown file, Markdown.Section section, Markdown.Table table) {
    int key = Math.max(0, table.column("Field"));
    int value = table.column("Value") < 0 ? 1 : table.column("Value");
    var fields = new HashMap<String, String>();
    table.rows().forEach(row -> fields.putIfAbsent(Names.key(row.cell(key)), row.cell(value)));
    String enabled = fields.getOrDefault("enabled", "yes");
    return new Ceremony(
        Names.plain(section.title()),
        Names.key(fields.getOrDefault("trigger", "")).startsWith("auto")
            && !enabled.contains("❌")
            && !Names.key(enabled).matches("(no|false|off)\\b.*"),
        Names.key(fields.getOrDefault("when", "")),
        Names.key(fields.getOrDefault("condition", "")),
        fields.getOrDefault("facilitator", ""),
        fields.getOrDefault("participants", ""),
        file.text(table.to(), section.to()).replaceFirst("\\s*-{3,}$", ""));
  }

  /** Whether it runs before a task that involves this many members. */
  public boolean dueBefore(int members) {
    return automatic
        && when.startsWith("before")
        && (members > 1 || !condition.matches(".*\\b(multi|multiple|several|2|two)\\b.*"));
  }

  public boolean dueAfter(boolean failed, boolean rejected) {
    return automatic
        && when.startsWith("after")
        && (failed || condition.equals("always") || (rejected && condition.contains("reject")));
  }
}
