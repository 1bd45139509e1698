package dev.rallish.platform.git;

import dev.rallish.platform.workspace.Exclusions;
import java.util.ArrayList;
import java.util.List;

/**
 * The index entries that need special handling. The result depends only on the index, and not on
 * the files. Paths are relative to the work folder.
 *
 * @param assumeUnchanged marked assume-unchanged
 * @param skipWorktree marked skip-worktree
 * @param conflicted whether there is a conflict anywhere, also outside the folder
 */
record SpecialEntries(
    List<String> assumeUnchanged,
    List<String> skipWorktree,
    List<String> secrets,
    List<String> bookkeepingFiles,
    List<String> submodules,
    boolean conflicted) {

  static SpecialEntries of(Repository repository, Git index) {
    var assumed = new ArrayList<String>();
    var skipped = new ArrayList<String>();
    var secrets = new ArrayList<String>();
    var records = new ArrayList<String>();
    var submodules = new ArrayList<String>();
    boolean conflicted = false;
    // Without this setting, git would hide the skip-worktree mark of a file that currently exists.
    for (String entry :
        index
            .with("GIT_CONFIG_COUNT", "1")
            .with("GIT_CONFIG_KEY_0", "sparse.expectFilesOutsideOfPatterns")
            .with("GIT_CONFIG_VALUE_0", "true")
            .fields("ls-files", "-z", "-v", "--stage")) {
      // "TAG MODE ID STAGE\tPATH"
      int tab = entry.indexOf('\t');
      conflicted |= entry.charAt(tab - 1) != '0';
      if (!entry.startsWith(repository.prefix(), tab + 1)) {
        continue;
      }
      String path = entry.substring(tab + 1 + repository.prefix().length());
      if (Character.isLowerCase(entry.charAt(0))) {
        assumed.add(path);
      }
      if (Character.toUpperCase(entry.charAt(0)) == 'S') {
        skipped.add(path);
      }
      if (Exclusions.looksSecret(path)) {
        secrets.add(path);
      }
      if (Exclusions.isBookkeepingFile(path)) {
        records.add(path);
      }
      if (entry.startsWith(Checkpoints.GITLINK, 2)) {
        submodules.add(path);
      }
    }
    return new SpecialEntries(assumed, skipped, secrets, records, submodules, conflicted);
  }
}
