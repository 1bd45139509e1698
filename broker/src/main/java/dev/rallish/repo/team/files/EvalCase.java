package dev.rallish.repo.team.files;

import dev.rallish.contract.Refusal;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** One of a member's eval cases: a task, and the command that checks whether it was done. */
public record EvalCase(String name, Path file, String text, String task, String check) {
  private static final Pattern CHECK =
      Pattern.compile("(?im)^[ \\t]*+(?:[-*] ++)?\\**Check\\**:\\**[ \\t]*+(\\S.*?)[ \\t]*$");

  public static List<EvalCase> of(Member member) {
    TeamFolder folder = member.memberFolder().teamFolder();
    return member.memberFolder().files("evals", ".md").entrySet().stream()
        .map(
            each ->
                of(
                    each.getKey(),
                    folder.path(each.getValue()),
                    folder.read(each.getValue()).orElse("")))
        .toList();
  }

  private static EvalCase of(String name, Path file, String text) {
    MatchResult check = CHECK.matcher(text).results().reduce((_, last) -> last).orElse(null);
    return check == null
        ? new EvalCase(name, file, text, text.strip(), "")
        : new EvalCase(
            name,
            file,
            text,
            (text.substring(0, check.start()) + text.substring(check.end())).strip(),
            check.group(1).replaceFirst("^(`++)(.*?)(?<!`)\\1(?!`).*$", "$2").strip());
  }

  public void requireComplete() {
    if (task.isEmpty() || check.isEmpty()) {
      throw Refusal.invalid(
          file + " has no " + (task.isEmpty() ? "task" : "check"),
          "Write the task, and then a line such as: **Check:** `npm test`");
    }
  }
}
