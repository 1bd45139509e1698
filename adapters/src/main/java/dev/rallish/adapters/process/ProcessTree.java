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

  /** All whose environment holds this text, and what they started. */
  static ProcessTree marked(String marker) {
    return new ProcessTree(null, marker);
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
    // One look can miss a process that is forked, or loads its program, at that very moment.
    boolean lookAgain = root != null || !known.isEmpty();
    while (lookAgain && System.nanoTime() - start < KILL_LIMIT.toNanos()) {
      LockSupport.parkNanos(LOOK_AGAIN.toNanos());
      lookAgain = !known.isEmpty();
      findMembers();
      lookAgain |= !known.isEmpty();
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

  /** A handle holds its process's start time, so the JDK signals nobody who has only its pid. */
  private void findInProc() {
    // By parent and by session: a member brings its children, and the session that it leads.
    var ties = new HashMap<String, List<ProcessHandle>>();
    var found = new ArrayDeque<ProcessHandle>();
    for (ProcessHandle process : ProcessHandle.allProcesses().toList()) {
      String[] stat = stat(process);
      if (stat.length > THREADS && !process.equals(ProcessHandle.current())) {
        ties.computeIfAbsent(stat[PARENT], _ -> new ArrayList<>()).add(process);
        ties.computeIfAbsent(stat[SESSION], _ -> new ArrayList<>()).add(process);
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
      found.addAll(requireNonNullElse(ties.remove(Long.toString(member.pid())), List.of()));
    }
  }

  /** A process whose first thread has ended looks like one, and may still run. */
  private static boolean zombie(String[] stat) {
    return stat.length > THREADS && stat[0].equals("Z") && stat[THREADS].equals("1");
  }

  /** From the state on: "state ppid group session ...". The name before it may hold anything. */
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
