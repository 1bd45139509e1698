package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * A child and all that it started. Parentage alone misses orphans, so on Linux a process also
 * belongs if it is in the child's session or has inherited its marker.
 */
final class ProcessTree {
  static final String MARKER = "RALLISH_PROCESS";

  /** Agent CLIs tidy the work folder on SIGTERM, and need a moment for it. */
  private static final Duration TERM_GRACE = Duration.ofMillis(700);

  private static final Duration KILL_LIMIT = Duration.ofSeconds(3);

  /** Nothing signals the exit of a process that is not our child, so it is looked for. */
  private static final Duration LOOK_AGAIN = Duration.ofMillis(10);

  private static final Path PROC = Path.of("/proc");
  private static final boolean HAS_PROC = Files.exists(PROC.resolve("self/stat"));

  private final ProcessHandle root;
  private final String marker;
  private final Set<ProcessHandle> known = new HashSet<>();
  private boolean ended;

  ProcessTree(ProcessHandle root, String mark) {
    this.root = root;
    this.marker = MARKER + "=" + mark;
    known.add(root);
  }

  /**
   * Ends them all, gently first. Only the first call acts: later the pid may be somebody else's.
   */
  synchronized void end() {
    if (ended) {
      return;
    }
    ended = true;
    long start = System.nanoTime();
    findMembers();
    known.forEach(ProcessHandle::destroy);
    signalGroup("TERM");
    while (!known.isEmpty() && System.nanoTime() - start < KILL_LIMIT.toNanos()) {
      LockSupport.parkNanos(LOOK_AGAIN.toNanos());
      findMembers();
      if (System.nanoTime() - start > TERM_GRACE.toNanos()) {
        known.forEach(ProcessHandle::destroyForcibly);
      }
    }
    signalGroup("KILL");
  }

  private void findMembers() {
    if (root.isAlive()) {
      root.descendants().forEach(known::add);
    }
    if (HAS_PROC) {
      ProcessHandle.allProcesses().filter(this::belongs).forEach(known::add);
    }
    known.removeIf(process -> !process.isAlive() || stat(process).startsWith("Z"));
  }

  private boolean belongs(ProcessHandle process) {
    String[] fields = stat(process).split(" ", 5);
    return (fields.length == 5 && fields[3].equals(Long.toString(root.pid())))
        || read(process, "environ").contains(marker);
  }

  /** From the state on: "state ppid group session ...". The name before it may hold anything. */
  private static String stat(ProcessHandle process) {
    String stat = read(process, "stat");
    return stat.substring(stat.lastIndexOf(')') + 1).stripLeading();
  }

  private static String read(ProcessHandle process, String file) {
    try {
      return Files.readString(PROC.resolve(process.pid() + "/" + file), ISO_8859_1);
    } catch (IOException e) {
      return "";
    }
  }

  /** Without /proc, the process group is the only way to reach orphans. */
  private void signalGroup(String signal) {
    if (HAS_PROC) {
      return;
    }
    try {
      new ProcessBuilder("/bin/sh", "-c", "kill -" + signal + " -" + root.pid())
          .redirectError(Redirect.DISCARD)
          .start()
          .onExit()
          .join();
    } catch (IOException e) {
      // No shell either: the descendants are all that can be reached.
    }
  }
}
