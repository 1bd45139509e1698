package dev.rallish.repo.team.files;

import dev.rallish.platform.text.Clip;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Describes a member or a specialist, and the runtime and model that they use.
 *
 * @param text empty if there is no such file
 */
public record Charter(Path file, String text) {
  private static final String[] TOOLS = {"Tools", "Tool Policy"};

  public static Charter in(TeamFolder folder, String path) {
    return new Charter(folder.path(path), folder.read(path).orElse(""));
  }

  public Optional<String> role() {
    return Markdown.field(text, "Role");
  }

  /** Returns a one-line description of the member's expertise. */
  public String summary() {
    return Clip.line(
        Markdown.field(text, "Expertise")
            .or(this::role)
            .or(
                () ->
                    text.lines()
                        .filter(line -> line.matches("[^#]*\\p{L}.*"))
                        .map(line -> line.replaceFirst("^[>\\s-]+", ""))
                        .findFirst())
            .orElse("no description"),
        160);
  }

  public Optional<String> runtime() {
    return setting("Runtime", "Model").flatMap(Charter::firstWord);
  }

  public Optional<String> model() {
    return setting("Preferred", "Model").flatMap(Charter::firstWord);
  }

  /**
   * Each fallback is a runtime, a model, or both. Squad's own charters have prose here, which gives
   * an empty list.
   */
  public List<String> fallbacks() {
    List<String> items =
        items(Stream.concat(settings("Fallback", "Model"), settings("Fallbacks", "Model")));
    return items.stream().allMatch(item -> item.matches("[\\w.:/@\\[\\]-]+")) ? items : List.of();
  }

  public Optional<String> permissions() {
    return setting("Permissions", TOOLS).map(value -> value.toLowerCase(Locale.ROOT));
  }

  public boolean network() {
    return setting("Network", TOOLS)
        .filter(value -> Names.key(value).matches("yes|true|on"))
        .isPresent();
  }

  /** The rules under Allow, Deny or Require approval. */
  public List<String> rules(String kind) {
    return items(settings(kind, TOOLS));
  }

  /**
   * Returns one line for each extra permission that the charter grants. These need the user's
   * trust.
   */
  public List<String> grants() {
    return Stream.of(
            permissions().filter("full"::equals).map(_ -> "has full permissions").stream(),
            Stream.of("opens the network").filter(_ -> network()),
            Stream.concat(rules("Allow").stream(), rules("Require approval").stream())
                .map(rule -> "may also use: " + rule))
        .flatMap(lines -> lines)
        .toList();
  }

  private Optional<String> setting(String name, String... headings) {
    return settings(name, headings).findFirst();
  }

  private Stream<String> settings(String name, String... headings) {
    var markdown = new Markdown(text);
    return markdown.sections().stream()
        .filter(section -> section.is(headings))
        .flatMap(section -> Markdown.fields(markdown.body(section), name).stream())
        .map(value -> value.replace("**", ""));
  }

  /** A reason may follow the name. */
  private static Optional<String> firstWord(String value) {
    return Optional.of(value.split("[\\s,(]", 2)[0])
        .filter(word -> !word.matches("(?i)auto|default|none|\\{.*|\\p{Pd}*"));
  }

  private static List<String> items(Stream<String> values) {
    return values
        .flatMap(list -> Arrays.stream(list.split(",|→|->")))
        .map(String::strip)
        .filter(item -> !item.matches("(?i)auto|none|\\p{Pd}*"))
        .toList();
  }
}
