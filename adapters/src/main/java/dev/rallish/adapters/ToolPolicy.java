package dev.rallish.adapters;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Exceptions to a role's permissions. A rule is a kind of tool, or "shell:" and the words with
 * which a command starts. Deny rules have the highest priority, then approval rules, then allow
 * rules.
 */
public record ToolPolicy(List<String> allow, List<String> deny, List<String> requireApproval) {
  public static final ToolPolicy NONE = new ToolPolicy(List.of(), List.of(), List.of());

  /** After "shell:" there must be a word, or the rule would match every command. */
  public static final Pattern RULE =
      Pattern.compile("edit|web|shell(:[\\p{javaWhitespace}\"'\\\\]*+.+)?");

  private static final Pattern SEPARATORS = Pattern.compile("[;&|\\n`(){}]+");

  /** The kinds of tool call. */
  public enum Kind {
    READ,
    EDIT,
    SHELL,
    WEB,
    OTHER
  }

  /** The decision about a tool call. */
  public enum Ruling {
    ALLOW,
    DENY,
    ASK
  }

  /** The kinds that appear in any rule. */
  public Set<Kind> kinds() {
    return kindsOf(Stream.of(allow, deny, requireApproval).flatMap(List::stream));
  }

  /** The kinds for which a rule permits some calls, with or without approval. */
  public Set<Kind> opened() {
    return kindsOf(Stream.concat(allow.stream(), requireApproval.stream()));
  }

  private static Set<Kind> kindsOf(Stream<String> rules) {
    return rules
        .map(ToolPolicy::kindOf)
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(Kind.class)));
  }

  private static Kind kindOf(String rule) {
    return Kind.valueOf(rule.split(":", 2)[0].toUpperCase(Locale.ROOT));
  }

  /** Whether a rule denies this call, or requires approval for it. */
  public boolean restricts(Kind kind, String command) {
    return on(kind, command).filter(ruling -> ruling != Ruling.ALLOW).isPresent();
  }

  /** Whether a rule restricts any command that starts with these words. */
  public boolean restrictsAnyOf(String start) {
    return restricts(Kind.SHELL, start)
        || Stream.concat(deny.stream(), requireApproval.stream())
            .anyMatch(rule -> kindOf(rule) == Kind.SHELL && prefix(rule).startsWith(start + " "));
  }

  /** Empty if no rule matches the call. An unknown command matches every restriction. */
  Optional<Ruling> on(Kind kind, String command) {
    List<String> pieces = pieces(command);
    // Anywhere in the command, so that "env X=1 git push" and "sh -c 'git push'" count too. A line
    // that ends in a backslash is read both ways, since that backslash may itself be escaped.
    String spaced =
        Stream.concat(pieces.stream(), pieces(command.replace("\\\n", "")).stream())
            .map(ToolPolicy::spaced)
            .collect(Collectors.joining("\n"));
    Predicate<String> restricts =
        rule ->
            kindOf(rule) == kind
                && (pieces.isEmpty()
                    || prefix(rule).isEmpty()
                    || spaced.contains(spaced(prefix(rule))));
    if (deny.stream().anyMatch(restricts)) {
      return Optional.of(Ruling.DENY);
    }
    if (requireApproval.stream().anyMatch(restricts)) {
      return Optional.of(Ruling.ASK);
    }
    List<String> prefixes =
        allow.stream().filter(rule -> kindOf(rule) == kind).map(ToolPolicy::prefix).toList();
    boolean allowed =
        prefixes.contains("")
            || (!pieces.isEmpty()
                && command.indexOf('>') < 0
                && pieces.stream()
                    .allMatch(
                        piece ->
                            prefixes.stream()
                                .anyMatch(prefix -> (piece + " ").startsWith(prefix + " "))));
    return allowed ? Optional.of(Ruling.ALLOW) : Optional.empty();
  }

  private static List<String> pieces(String command) {
    return SEPARATORS
        .splitAsStream(command)
        .map(ToolPolicy::words)
        .filter(piece -> !piece.isEmpty())
        .toList();
  }

  /** A slash or a redirection ends a word as a space does. */
  private static String spaced(String words) {
    return " " + words.replace('/', ' ').replace('<', ' ').replace('>', ' ') + " ";
  }

  private static String prefix(String rule) {
    return rule.contains(":") ? words(rule.substring(rule.indexOf(':') + 1)) : "";
  }

  private static String words(String text) {
    return text.replaceAll("[\"'\\\\]", "").strip().replaceAll("\\s+", " ");
  }
}
