package dev.rallish.repo.team.files;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** An entry of decisions.md or of a history file, with its line range. */
public record MarkdownBlock(String text, int from, int to) {
  /** The headings inside a decision record. */
  private static final Pattern PART =
      Pattern.compile(
          "(context|background|problem|status|summary|decision|rationale|why|what|consequences|impact"
              + "|alternatives|options)( considered| statement| changed)?");

  /**
   * Returns the entries: sections with a third-level heading, and decision records with
   * subheadings.
   */
  public static List<MarkdownBlock> entriesOf(Markdown file) {
    List<Markdown.Section> sections = file.sections();
    var entries = new ArrayList<MarkdownBlock>();
    int at = 0;
    while (at < sections.size()) {
      Markdown.Section section = sections.get(at);
      int next = indexAfterParts(sections, at);
      if (next > at + 1 || section.level() == 3) {
        int to =
            section.level() == 3 || next == sections.size()
                ? section.to()
                : sections.get(next).from();
        entries.add(new MarkdownBlock(file.text(section.from(), to), section.from(), to));
      }
      at = next;
    }
    return entries;
  }

  /** A dated heading always starts a new entry. The file's title never does. */
  private static int indexAfterParts(List<Markdown.Section> sections, int at) {
    int level = sections.get(at).level();
    int next = at + 1;
    if (level > 2
        || (at == 0 && level == 1)
        || next == sections.size()
        || !PART.matcher(Names.key(sections.get(next).title())).matches()) {
      return next;
    }
    while (next < sections.size()
        && sections.get(next).level() > level
        && !sections.get(next).title().matches("\\d{4}-.*")) {
      next++;
    }
    return next;
  }

  /** Returns the entries and the free-form sections between them, except headings with no text. */
  public static List<MarkdownBlock> allOf(String text) {
    var file = new Markdown(text);
    var starts = new TreeSet<>(List.of(0, file.length()));
    file.sections().stream()
        .filter(section -> section.level() <= 3)
        .forEach(section -> starts.add(section.from()));
    var entries = new HashSet<Integer>();
    for (MarkdownBlock entry : entriesOf(file)) {
      entries.add(entry.from);
      starts.subSet(entry.from, false, entry.to, false).clear();
    }
    return starts.headSet(file.length()).stream()
        .map(from -> Map.entry(from, requireNonNull(starts.higher(from))))
        .map(
            span ->
                new MarkdownBlock(
                    file.text(span.getKey(), span.getValue()), span.getKey(), span.getValue()))
        .filter(
            block ->
                entries.contains(block.from)
                    || block.text.lines().anyMatch(line -> !line.matches("\\s*|#.*|-{3,}")))
        .toList();
  }

  public boolean isDirective() {
    return Markdown.field(text, Memo.KIND)
        .map("directive"::equals)
        .orElseGet(() -> hasDirectiveTitle(text.lines().findFirst().orElse("")));
  }

  /** Squad marks a directive by its title. */
  static boolean hasDirectiveTitle(String heading) {
    return Names.key(heading).contains("user directive");
  }
}
