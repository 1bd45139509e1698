package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.InboxItem;
import dev.rallish.contract.InboxRequest;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Hashes;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;

/**
 * Records which comments somebody has read. Each comment has its own mark, because a merge can add
 * a comment that is older than the last one read. The marks are stored in the home, so reading
 * changes no tracked file.
 */
final class ReadMarks {
  private static final Logger LOG = System.getLogger(ReadMarks.class.getName());

  private ReadMarks() {}

  static synchronized List<InboxItem> selectAndMarkRead(
      Path folder, String name, List<InboxItem> items, InboxRequest request) throws IOException {
    Path file = folder.resolve("read-" + hash(name.toLowerCase(Locale.ROOT)));
    var read = new LinkedHashSet<>(marksIn(file));
    List<InboxItem> shown =
        items.stream().filter(item -> request.all() || !read.contains(mark(item))).toList();
    if (!request.peek() && read.addAll(shown.stream().map(ReadMarks::mark).toList())) {
      PrivateFiles.createFolder(folder);
      PrivateFiles.write(file, String.join("\n", read) + "\n");
    }
    return shown;
  }

  /** Lost marks only show some comments again, so they do not block the inbox. */
  private static List<String> marksIn(Path file) {
    try {
      return PrivateFiles.readRecord(file, "").orElse("").lines().toList();
    } catch (Refusal e) {
      LOG.log(Level.WARNING, "{0}, so all comments count as unread", e.getMessage());
      return List.of();
    }
  }

  private static String mark(InboxItem item) {
    return hash(item.task() + "\0" + item.at() + "\0" + item.by());
  }

  private static String hash(String text) {
    return Hashes.sha256(text.getBytes(UTF_8)).substring(0, 16);
  }
}
