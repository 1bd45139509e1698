package dev.rallish.engine.runner;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.ChangedFile;
import dev.rallish.engine.prompt.PromptChanges;
import dev.rallish.engine.prompt.Prompts;
import dev.rallish.engine.session.Progress;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Seat;
import dev.rallish.engine.session.Session;
import dev.rallish.platform.env.Redactor;
import dev.rallish.platform.git.Checkpoints;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;

/** Gets the file changes for the baton holder's prompt from git. */
final class PromptChangesReader {
  private PromptChangesReader() {}

  static PromptChanges of(StepContext context, Session session) throws IOException {
    if (!(context.workspace() instanceof Checkpoints checkpoints)) {
      return PromptChanges.NONE;
    }
    Role role = session.plan().role(session.baton().holder());
    Progress progress = session.progress();
    Seat.LastTurn last = session.recentTurns().seat(role.id()).last();
    String base =
        last == null || Prompts.reviews(session, role)
            ? Workspaces.agentsBase(checkpoints, progress)
            : progress.base();
    List<ChangedFile> changed =
        checkpoints.stat(last == null ? base : last.tree(), progress.tree());
    return new PromptChanges(
        redacted(context, changed),
        Prompts.reviews(session, role) && progress.changed()
            ? diff(context, checkpoints, base, progress.tree())
            : null);
  }

  /** The folder from which reviewers may read. */
  static Path reviewFolder(StepContext context) {
    try {
      return Files.createDirectories(context.log().folder().agentFiles());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static PromptChanges.Diff diff(
      StepContext context, Checkpoints checkpoints, String base, String tree) throws IOException {
    Path raw = context.log().folder().path().resolve("diff.draft");
    Path file = reviewFolder(context).resolve("changes.diff");
    try {
      try (OutputStream out = Files.newOutputStream(raw)) {
        checkpoints.patch(base, tree, false, out);
      }
      copyRedacted(raw, file, context.redactor().chunks());
    } finally {
      Files.deleteIfExists(raw);
    }
    return new PromptChanges.Diff(
        file.toString(),
        Files.size(file) <= PromptChanges.MAX_INLINE_DIFF_BYTES ? Files.readString(file) : null,
        redacted(context, checkpoints.stat(base, tree)).stream()
            .filter(each -> !each.checkpointed())
            .toList());
  }

  private static List<ChangedFile> redacted(StepContext context, List<ChangedFile> files) {
    return files.stream()
        .map(
            file ->
                new ChangedFile(
                    context.redactor().redact(file.path()),
                    file.added(),
                    file.removed(),
                    file.checkpointed()))
        .toList();
  }

  private static void copyRedacted(Path from, Path to, Redactor.Chunks redactor)
      throws IOException {
    // An agent may have replaced the file with a link.
    Files.deleteIfExists(to);
    try (Reader in = new InputStreamReader(Files.newInputStream(from), UTF_8);
        Writer out =
            new OutputStreamWriter(
                Files.newOutputStream(to, StandardOpenOption.CREATE_NEW), UTF_8)) {
      char[] buffer = new char[64 << 10];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        out.write(redactor.next(new String(buffer, 0, count)));
      }
      out.write(redactor.flush());
    }
  }
}
