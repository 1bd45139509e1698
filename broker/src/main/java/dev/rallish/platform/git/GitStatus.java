package dev.rallish.platform.git;

import java.io.File;
import java.util.ArrayList;
import java.util.List;

/**
 * How the work folder differs from an index, found in one pass over its files. Paths start at the
 * work tree's top.
 *
 * @param edited tracked files that differ from the index
 * @param untracked files that are not ignored, and repositories, which end in a slash
 * @param uncommitted all of these, and what is staged
 * @param plain whether it is enough to update the edited paths and to remove the deleted ones
 */
record GitStatus(
    List<String> edited,
    List<String> deleted,
    List<String> untracked,
    List<String> uncommitted,
    boolean plain) {

  static GitStatus of(Repository repository, Git index) {
    var edited = new ArrayList<String>();
    var deleted = new ArrayList<String>();
    var untracked = new ArrayList<String>();
    var uncommitted = new ArrayList<String>();
    boolean plain = true;
    // Each option overrides a setting of the user's.
    for (String line :
        index.fields(
            "status",
            "--porcelain=v2",
            "-z",
            "--untracked-files=all",
            "--ignore-submodules=dirty",
            "--no-renames",
            "--",
            repository.prefix().isEmpty() ? "." : ":(literal)" + repository.prefix())) {
      if (line.startsWith("? ")) {
        untracked.add(line.substring(2));
      } else if (!line.startsWith("#")) {
        // "1 XY SUB MODE MODE MODE ID ID PATH". A conflict starts with "u", and has one more mode
        // and one more id. The last mode is that of the file on disk.
        boolean conflict = line.startsWith("u ");
        String[] row = line.split(" ", conflict ? 11 : 9);
        String path = row[row.length - 1];
        char change = conflict ? 'U' : row[1].charAt(1);
        uncommitted.add(path);
        if (change != '.') {
          (row[conflict ? 6 : 5].equals("000000") ? deleted : edited).add(path);
          plain &= isPlain(repository, change, path);
        }
      }
    }
    uncommitted.addAll(untracked);
    return new GitStatus(edited, deleted, untracked, uncommitted, plain);
  }

  /**
   * A name that is not UTF-8 cannot be passed back to git. A repository that replaced a tracked
   * file is not listed until that file is removed from the index.
   */
  private static boolean isPlain(Repository repository, char change, String path) {
    return path.indexOf('\uFFFD') < 0
        && (change == 'M'
            || (change == 'D' && !new File(repository.top().toFile(), path).isDirectory()));
  }
}
