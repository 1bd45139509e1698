package dev.rallish.repo.team.files;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.commonmark.ext.gfm.tables.TableBlock;
import org.commonmark.ext.gfm.tables.TableRow;
import org.commonmark.ext.gfm.tables.TablesExtension;
import org.commonmark.node.Code;
import org.commonmark.node.Heading;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;

/** A Markdown file's sections and tables, with their line numbers, which start at 0. */
public final class Markdown {
  private static final Parser PARSER =
      Parser.builder()
          .extensions(List.of(TablesExtension.create()))
          .includeSourceSpans(IncludeSourceSpans.BLOCKS)
          .build();

  /** A table's separator row. If it misses a column, the parser reads the whole table as prose. */
  private static final Pattern SEPARATOR_ROW = Pattern.compile("\\s*+\\|[\\s|:-]*-[\\s|:-]*");

  private static final Pattern BAR = Pattern.compile("(?<!\\\\)\\|");

  private static final Pattern FENCE = Pattern.compile("(?m)^ {0,3}(`{3,}+|~{3,}+)");

  /** A list item that is not itself a field. */
  private static final Pattern ITEM = Pattern.compile("\\s*+[-*+] ++(?![*_]|[\\w ]++: ).*");

  private final List<String> lines;
  private final List<Section> sections = new ArrayList<>();
  private final List<Table> tables = new ArrayList<>();

  /** A heading and the lines up to the next heading of the same or a higher level. */
  public record Section(int level, String title, int from, int to) {
    /** Whether the section has one of these titles, ignoring emoji, arrows and case. */
    public boolean is(String... titles) {
      return Arrays.stream(titles).map(Names::key).anyMatch(Names.key(title)::equals);
    }
  }

  /** A table whose last line is the one before {@code to}. */
  public record Table(List<String> header, List<Row> rows, int from, int to) {
    /** The first column with one of these names, or -1. */
    public int column(String... names) {
      List<String> keys = header.stream().map(Names::key).toList();
      return Arrays.stream(names)
          .mapToInt(name -> keys.indexOf(Names.key(name)))
          .filter(at -> at >= 0)
          .findFirst()
          .orElse(-1);
    }
  }

  /** A row's cells as plain text. */
  public record Row(int line, List<String> cells) {
    /** Returns an empty string if the column is missing or the cell contains only a dash. */
    public String cell(int column) {
      String cell = column < 0 || column >= cells.size() ? "" : cells.get(column);
      return cell.matches("\\p{Pd}") ? "" : cell;
    }
  }

  public Markdown(String text) {
    lines = text.lines().toList();
    var open = new ArrayDeque<Integer>();
    for (Node node = PARSER.parse(withFixedTables(lines)).getFirstChild();
        node != null;
        node = node.getNext()) {
      // Markdown reads text above "---" as a heading. Here it is text before a horizontal rule.
      if (node instanceof Heading heading
          && lines.get(lineOf(node)).stripLeading().startsWith("#")) {
        while (!open.isEmpty() && sections.get(open.getLast()).level() >= heading.getLevel()) {
          Section ended = sections.get(open.getLast());
          sections.set(
              open.removeLast(),
              new Section(ended.level(), ended.title(), ended.from(), lineOf(node)));
        }
        open.add(sections.size());
        sections.add(new Section(heading.getLevel(), plain(node), lineOf(node), lines.size()));
      } else if (node instanceof TableBlock) {
        tables.add(table(node));
      }
    }
  }

  private static String withFixedTables(List<String> lines) {
    var fixed = new ArrayList<>(lines);
    for (int i = 1; i < lines.size(); i++) {
      String header = lines.get(i - 1).strip();
      if (header.startsWith("|") && SEPARATOR_ROW.matcher(lines.get(i)).matches()) {
        fixed.set(i, "|" + "-|".repeat(Math.max(1, BAR.split(header).length - 1)));
      }
    }
    return String.join("\n", fixed);
  }

  private static Table table(Node block) {
    var rows = new ArrayList<Row>();
    for (Node part = block.getFirstChild(); part != null; part = part.getNext()) {
      for (Node row = part.getFirstChild(); row instanceof TableRow; row = row.getNext()) {
        var cells = new ArrayList<String>();
        for (Node cell = row.getFirstChild(); cell != null; cell = cell.getNext()) {
          cells.add(plain(cell));
        }
        rows.add(new Row(lineOf(row), cells));
      }
    }
    Row header = rows.removeFirst();
    return new Table(
        header.cells(),
        rows,
        header.line(),
        rows.isEmpty() ? header.line() + 2 : rows.getLast().line() + 1);
  }

  private static int lineOf(Node node) {
    return node.getSourceSpans().getFirst().getLineIndex();
  }

  private static String plain(Node top) {
    var text = new StringBuilder();
    var nodes = new ArrayDeque<>(List.of(top));
    while (!nodes.isEmpty()) {
      Node node = nodes.pop();
      text.append(
          node instanceof Text each
              ? each.getLiteral()
              : node instanceof Code code ? code.getLiteral() : "");
      for (Node child = node.getLastChild(); child != null; child = child.getPrevious()) {
        nodes.push(child);
      }
    }
    return text.toString().replace('\u00A0', ' ').strip();
  }

  public List<Section> sections() {
    return sections;
  }

  public Optional<Section> section(String... titles) {
    return sections.stream().filter(section -> section.is(titles)).findFirst();
  }

  public List<Table> tables() {
    return tables;
  }

  public List<Table> tablesIn(Section section) {
    return tables.stream()
        .filter(table -> table.from() > section.from() && table.from() < section.to())
        .toList();
  }

  /** The section without its heading. */
  public String body(Section section) {
    return text(section.from() + 1, section.to());
  }

  public String text(int from, int to) {
    return String.join("\n", lines.subList(from, to)).strip();
  }

  public int length() {
    return lines.size();
  }

  /** The value of the first line such as "- **Name:** value" or "Name: value". */
  public static Optional<String> field(String text, String name) {
    return Pattern.compile(
            "(?im)^[ \\t]*+(?:[-*+] ++)?[*_]*+"
                + Pattern.quote(name)
                + "[*_]*+:(?:\\*\\*|__)?[ \\t]*+(.*)$")
        .matcher(text)
        .results()
        .map(found -> found.group(1).replace("`", "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  /**
   * Returns every value of the field: on the field's lines, in lists under them, and in table rows.
   */
  static List<String> fields(String text, String name) {
    var values = new ArrayList<String>();
    Pattern label = Pattern.compile("(?i)[\\s*_+#-]*+" + Pattern.quote(name) + "[\\s*_:]*+");
    boolean under = false;
    for (String line : text.lines().filter(each -> !each.isBlank()).toList()) {
      Optional<String> value = field(line, name);
      if (value.isPresent() || label.matcher(line).matches()) {
        value.ifPresent(values::add);
        under = true;
      } else if (under && ITEM.matcher(line).matches()) {
        values.add(line.strip().substring(1).replace("`", "").strip());
      } else {
        under = false;
      }
    }
    new Markdown(text)
        .tables().stream()
            .flatMap(table -> table.rows().stream())
            .filter(row -> Names.key(row.cell(0)).equals(Names.key(name)))
            .forEach(row -> values.add(row.cell(1)));
    return values;
  }

  /** Returns the line that closes a code block or comment which this text leaves open. */
  static Optional<String> closingLine(String text) {
    return hasUnclosedBlock(text)
        ? Stream.concat(
                FENCE.matcher(text).results().map(fence -> fence.group(1)).distinct().limit(20),
                Stream.of("-->", "</pre>", "?>", "]]>"))
            .filter(line -> !hasUnclosedBlock(text + "\n" + line))
            .findFirst()
        : Optional.empty();
  }

  private static boolean hasUnclosedBlock(String text) {
    return !(PARSER.parse(text + "\n\n# end").getLastChild() instanceof Heading);
  }

  /** Escapes text so that it stays in one table cell and is read back unchanged. */
  public static String escapeCell(String text) {
    return text.strip().replaceAll("\\s+", " ").replaceAll("[\\\\|*_`<\\[]", "\\\\$0");
  }
}
