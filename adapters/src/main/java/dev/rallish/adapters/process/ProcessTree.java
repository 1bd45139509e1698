package dev.rallish.adapters.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A child and every process that it started. Following parent ids alone misses orphans, so on Linux
 * a process also belongs if it is in the child's session or has inherited its marker.
 */
final class ProcessTree {
  static final String MARKER = "RALLISH_PROCESS";

  /** Agent CLIs clean up the work folder on SIGTERM, and need a moment for it. */
  private static final Duration TERM_GRACE = Duration.ofMillis(700);

  private static final Duration KILL_LIMIT = Duration.ofSeconds(3);

  /** Nothing signals the exit of a process that is not our child, so we poll for it. */
  private static final Duration POLL_INTERVAL = Duration.ofMillis(10);

  private static final int PARENT = 1;
  private static final int SESSION = 3;
  private static final int THREADS = 17;
  private static final Path PROC = Path.of("/proc");
  private static final boolean HAS_PROC = Files.exists(PROC.resolve("self/stat"));

  private final @Nullable ProcessHandle root;
  private final String marker;
  private final Set<ProcessHandle> known = new HashSet<>();
  private boolean ended;

  private ProcessTree(@Nullable ProcessHandle root, String marker) {
    this.root = root;
    this.marker = marker;
    if (root != null) {
      known.add(root);
    }
  }

  static ProcessTree of(ProcessHandle root, String mark) {
    return new ProcessTree(root, MARKER + "=" + mark);
  }

  /** All processes whose environment contains this text, and the processes that they started. */
  static ProcessTree marked(String marker) {
    return new ProcessTree(null, marker);
  }

  /**
   * Ends all processes, with SIGTERM first. Only the first call has an effect, because the pid may
   * be reused later.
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
    // One scan can miss a process that is forked, or loads its program, at that very moment.
    boolean scanAgain = root != null || !known.isEmpty();
    while (scanAgain && System.nanoTime() - start < KILL_LIMIT.toNanos()) {
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
      scanAgain = !known.isEmpty();
      findMembers();
      scanAgain |= !known.isEmpty();
      if (System.nanoTime() - start > TERM_GRACE.toNanos()) {
        known.forEach(ProcessHandle::destroyForcibly);
      }
    }
    signalGroup("KILL");
  }

  private void findMembers() {
    if (HAS_PROC) {
      findInProc();
    } else if (root != null && root.isAlive()) {
      root.descendants().forEach(known::add);
    }
    known.removeIf(process -> !process.isAlive() || zombie(stat(process)));
  }

  /** A handle includes the start time, so the JDK never signals a process that reuses the pid. */
  private void findInProc() {
    // A member's children are members too, and so is every process in a session that it leads.
    var byParentOrSession = new HashMap<String, List<ProcessHandle>>();
    var found = new ArrayDeque<ProcessHandle>();
    for (ProcessHandle process : ProcessHandle.allProcesses().toList()) {
      String[] stat = stat(process);
      if (stat.length > THREADS && !process.equals(ProcessHandle.current())) {
        byParentOrSession.computeIfAbsent(stat[PARENT], _ -> new ArrayList<>()).add(process);
        byParentOrSession.computeIfAbsent(stat[SESSION], _ -> new ArrayList<>()).add(process);
        if (known.contains(process)
            || (root != null && stat[SESSION].equals(Long.toString(root.pid())))
            || read(process, "environ").contains(marker)) {
          found.add(process);
        }
      }
    }
    while (!found.isEmpty()) {
      ProcessHandle member = found.remove();
      known.add(member);
      found.addAll(
          requireNonNullElse(byParentOrSession.remove(Long.toString(member.pid())), List.of()));
    }
  }

  /**
   * A process whose first thread has ended looks like a zombie, but its other threads may still
   * run.
   */
  private static boolean zombie(String[] stat) {
    return stat.length > THREADS && stat[0].equals("Z") && stat[THREADS].equals("1");
  }

  /**
   * The fields after the name: "state ppid group session ...". The name may contain any character.
   */
  private static String[] stat(ProcessHandle process) {
    String stat = read(process, "stat");
    return stat.substring(stat.lastIndexOf(')') + 1).stripLeading().split(" ", -1);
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
    if (HAS_PROC || root == null) {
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
