package dev.rallish.daemon.setup;

import dev.rallish.adapters.process.Answer;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.platform.git.Git;
import dev.rallish.platform.text.Clip;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts the output of a program's {@code --version} to a finding. */
final class ProgramVersions {
  private static final Pattern VERSION = Pattern.compile("(?<!\\d)\\d++\\.\\d[\\w.-]*+");

  private ProgramVersions() {}

  static DoctorFinding ofGit(Git git, Launcher launcher) {
    return git.isOnPath()
        ? of("git", git.version(launcher))
        : DoctorFinding.problem("git", "not on PATH", "Install git.");
  }

  static DoctorFinding of(String name, Answer answer) {
    Matcher version = VERSION.matcher(answer.output());
    return answer.succeeded()
        ? DoctorFinding.ok(
            name, version.find() ? version.group().replaceFirst("\\.$", "") : "found")
        : DoctorFinding.problem(
            name, Clip.line(answer.complaint(), 300), "Install " + name + " again.");
  }
}
