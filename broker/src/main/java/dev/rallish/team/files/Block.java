package dev.rallish.team.files;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** An entry of decisions.md or of a history, with its lines. */
public record Block(String text, int from, int to) {
  /** Those that start at a third-level heading. */
  public static List<Block> entriesOf(Markdown file) {
    return file.sections().stream()
        .filter(section -> section.level() == 3)
        .map(
            section ->
                new Block(file.text(section.from(), section.to()), section.from(), section.to()))
        .toList();
  }

  /** The entries, and the free-form sections between them. Bare headings are left out. */
  public static List<Block> allOf(String text) {
    var file = new Markdown(text);
    var starts = new TreeSet<>(List.of(0, file.length()));
    file.sections().stream()
        .filter(section -> section.level() <= 3)
        .forEach(section -> starts.add(section.from()));
    Set<Integer> entries = entriesOf(file).stream().map(Block::from).collect(toSet());
    return starts.headSet(file.length()).stream()
        .map(from -> Map.entry(from, requireNonNull(starts.higher(from))))
        .map(
            span ->
                new Block(
                    file.text(span.getKey(), span.getValue()), span.getKey(), span.getValue()))
        .filter(
            block ->
                entries.contains(block.from)
                    || block.text.lines().anyMatch(line -> !line.matches("\\s*|#.*|-{3,}")))
        .toList();
  }

  public boolean directive() {
    return Markdown.field(text, Memo.KIND)
        .map("directive"::equals)
        .orElseGet(() -> titledAsDirective(text.lines().findFirst().orElse("")));
  }

  /** That is how Squad marks one. */
  static boolean titledAsDirective(String heading) {
    return Names.key(heading).contains("user directive");
  }
}
