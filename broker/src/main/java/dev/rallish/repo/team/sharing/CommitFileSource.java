package dev.rallish.repo.team.sharing;

import dev.rallish.contract.Refusal;
import dev.rallish.platform.git.Git;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A commit's files, read as blobs. Nothing is checked out, so no filter, hook or submodule can run.
 */
final class CommitFileSource implements FileSource {
  private static final Pattern ENTRY = Pattern.compile("(?s)(\\d+) blob (\\w+) +(\\d+)\t(.+)");
  private static final String LINK_MODE = "120000";

  private final Git git;
  private final String commit;

  CommitFileSource(Git git, String commit) {
    this.git = git;
    this.commit = commit;
  }

  @Override
  public Optional<String> read(String path, int maxBytes) {
    Matcher entry = ENTRY.matcher(git.run("ls-tree", "-l", commit, "--", path));
    if (!entry.matches()) {
      return Optional.empty();
    }
    if (entry.group(1).equals(LINK_MODE)) {
      throw FileSource.linkRefusal(path);
    }
    if (Long.parseLong(entry.group(3)) > maxBytes) {
      throw Refusal.invalid(
          path + " is larger than " + maxBytes / 1024 + " KB", "Ask its owners to shorten it.");
    }
    var bytes = new ByteArrayOutputStream();
    git.stream("", bytes, "cat-file", "blob", entry.group(2));
    return Optional.of(FileSource.text(bytes.toByteArray(), path, maxBytes));
  }

  @Override
  public List<String> list(String folder) {
    return git.fields("ls-tree", "-z", "--name-only", commit, "--", folder + "/").stream()
        .map(path -> path.substring(path.lastIndexOf('/') + 1))
        .sorted()
        .toList();
  }
}
