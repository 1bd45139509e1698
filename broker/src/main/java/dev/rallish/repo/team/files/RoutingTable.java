package dev.rallish.repo.team.files;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The rules of a routing.md, in either of Squad's two formats. Names are kept as written. */
public record RoutingTable(List<Rule> modules, List<Rule> workTypes) {

  /**
   * A row.
   *
   * @param subject a module's path, or a type of work
   * @param names the first is preferred
   */
  public record Rule(String subject, List<String> names, List<String> examples) {}

  public static RoutingTable of(String text) {
    var file = new Markdown(text);
    return new RoutingTable(
        rules(
                file,
                List.of("Module Ownership"),
                new String[] {"Module", "Path"},
                new String[] {"Primary", "Owner"})
            .stream()
            .flatMap(
                rule ->
                    Arrays.stream(rule.subject().split("\\s*[,;]\\s*"))
                        .map(module -> new Rule(module, rule.names(), rule.examples())))
            .toList(),
        rules(
            file,
            List.of("Routing Table", "Work Type → Agent"),
            new String[] {"Work Type", "Work", "Type", "Area", "Domain", "Examples", "Keywords"},
            new String[] {"Route To", "Agent", "Primary", "Member"}));
  }

  private static List<Rule> rules(
      Markdown file, List<String> headings, String[] subject, String[] name) {
    var rules = new ArrayList<Rule>();
    for (Markdown.Section section : file.sections()) {
      for (Markdown.Table table :
          section.is(headings.toArray(String[]::new))
              ? file.tablesIn(section)
              : List.<Markdown.Table>of()) {
        for (Markdown.Row row : table.rows()) {
          var rule =
              new Rule(
                  Names.plain(row.cell(table.column(subject))),
                  split(
                      row.cell(table.column(name)) + "," + row.cell(table.column("Secondary")),
                      "[,/+&]"),
                  split(row.cell(table.column("Examples", "Keywords")), "[,;()]"));
          if (!rule.subject().isEmpty() && !rule.names().isEmpty()) {
            rules.add(rule);
          }
        }
      }
    }
    return rules;
  }

  private static List<String> split(String cell, String separators) {
    return Arrays.stream(cell.split(separators))
        .map(Names::plain)
        .filter(item -> !Names.key(item).isEmpty() && !item.startsWith("{"))
        .toList();
  }

  public boolean isEmpty() {
    return modules.isEmpty() && workTypes.isEmpty();
  }

  /** Returns these rules, followed by the weaker table's rules for other subjects. */
  public RoutingTable overriding(RoutingTable weaker) {
    return new RoutingTable(
        overriding(modules, weaker.modules), overriding(workTypes, weaker.workTypes));
  }

  private static List<Rule> overriding(List<Rule> strong, List<Rule> weak) {
    Set<String> overridden =
        strong.stream().map(rule -> Names.key(rule.subject())).collect(toSet());
    return Stream.concat(
            strong.stream(),
            weak.stream().filter(rule -> !overridden.contains(Names.key(rule.subject()))))
        .toList();
  }
}
