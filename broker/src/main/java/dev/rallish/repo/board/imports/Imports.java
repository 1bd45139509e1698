package dev.rallish.repo.board.imports;

import static java.util.Objects.requireNonNullElse;

import dev.rallish.contract.ImportReport;
import dev.rallish.contract.ImportRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import dev.rallish.repo.board.BoardFile;
import dev.rallish.repo.board.rules.Board;
import dev.rallish.repo.board.rules.Change;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Adds the tasks of an ergo or a beads file to a board. */
public final class Imports {
  private static final int MAX_BYTES = 16 << 20;
  private static final List<String> USUAL_NAMES =
      List.of("backlog.jsonl", "plans.jsonl", "events.jsonl", "issues.jsonl", "beads.jsonl");

  private Imports() {}

  public static ImportReport into(BoardFile board, ImportRequest request) {
    Path file = find(Path.of(requireNonNullElse(request.file(), "")));
    String text = TextFile.read(file, MAX_BYTES);
    Path journal = file.resolveSibling("journal.jsonl");
    var reports = new ArrayList<ImportReport>();
    BoardFile.Decision decision =
        (current, _) -> {
          Outcome outcome =
              read(
                  current,
                  file.toString(),
                  text,
                  () -> Files.exists(journal) ? TextFile.read(journal, MAX_BYTES) : "");
          reports.add(outcome.report());
          return outcome.changes();
        };
    var _ = request.dryRun() ? board.dryRun(decision) : board.change(decision);
    return reports.getLast();
  }

  record Outcome(List<Change> changes, ImportReport report) {}

  static Outcome read(Board board, String file, String text, Supplier<String> journal) {
    var omissions = new Omissions();
    List<JsonRow> rows = JsonRow.all(file, text, omissions);
    if (rows.isEmpty()) {
      throw Refusal.invalid(file + " is empty", "Give ergo's event log, or beads' issues.jsonl.");
    }
    JsonRow first = rows.getFirst();
    boolean ergo = ErgoReader.recognizes(first);
    if (!ergo && (!BeadsReader.recognizes(first) || first.json().has("v"))) {
      throw first.error("this is neither an ergo event nor a beads issue");
    }
    Collection<ImportedTask> tasks =
        ergo
            ? ErgoReader.read(
                rows, JsonRow.all("journal.jsonl", journal.get(), omissions), omissions)
            : BeadsReader.read(rows, omissions);
    String tool = ergo ? "ergo" : "beads";
    var converter = new TaskConverter(board, tool, tasks, omissions);
    List<Change> changes = converter.changes();
    return new Outcome(
        changes,
        new ImportReport(
            tool, converter.added(), tasks.size() - converter.added().size(), omissions.list()));
  }

  private static Path find(Path named) {
    if (!named.isAbsolute()) {
      throw Refusal.invalid(
          "the file to import is not named", "Give its absolute path as \"file\".");
    }
    if (!Files.isDirectory(named)) {
      return named;
    }
    List<Path> found =
        Stream.of("", ".ergo", ".beads")
            .flatMap(folder -> USUAL_NAMES.stream().map(named.resolve(folder)::resolve))
            .filter(Files::isRegularFile)
            .toList();
    if (found.size() != 1) {
      throw Refusal.invalid(
          named + " contains " + (found.isEmpty() ? "no" : "more than one") + " ergo or beads file",
          "Name the file itself, such as "
              + found.stream().findFirst().orElse(Path.of(".beads/issues.jsonl"))
              + ".");
    }
    return found.getFirst();
  }
}
