package dev.rallish.repo.team.sharing;

import dev.rallish.adapters.process.ChildProcess;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.adapters.process.Tail;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.git.Git;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A remote git repository, accessed from a temporary bare repository that is deleted on close. So
 * no checkout's settings apply, and concurrent commands share nothing. Not thread-safe.
 */
final class GitRemote implements AutoCloseable {
  static final Duration TIMEOUT = Duration.ofSeconds(60);
  private static final long MAX_FETCHED_BYTES = 256L << 20;
  private static final Duration SIZE_CHECK_INTERVAL = Duration.ofMillis(250);
  private static final int MAX_OUTPUT_CHARS = 16 << 10;
  private static final String HEADS = "refs/heads/";

  private final String address;
  private final Duration timeout;
  private final Path folder;
  private final Map<String, String> environment;
  private final Launcher launcher = new Launcher();

  private GitRemote(
      String address, Duration timeout, Path folder, Map<String, String> userEnvironment) {
    this.address = address;
    this.timeout = timeout;
    this.folder = folder;
    environment = new HashMap<>(userEnvironment);

    environment.putAll(
        Map.of(
            "GIT_DIR", folder.toString(),
            "GIT_ALLOW_PROTOCOL", "file:git:http:https:ssh",
            "GIT_LITERAL_PATHSPECS", "1",
            "GIT_NO_LAZY_FETCH", "1",
            "GCM_INTERACTIVE", "never",
            "SSH_ASKPASS_REQUIRE", "never",
            "LC_ALL", "C"));
  }

  static GitRemote open(SourceResolver resolver, String address, Duration limit)
      throws IOException {
    return new GitRemote(
        resolver.requireSafeRepository(address),
        limit,
        Files.createTempDirectory(UpstreamCache.createFolder(resolver.user()), "git-"),
        resolver.user().gitEnvironment());
  }

  /** Returns git for the temporary repository. */
  Git git() {
    var git = new Git(folder, environment);
    if (Files.notExists(folder.resolve("HEAD"))) {
      git.run("init", "--quiet", "--bare", "--template=");
    }
    return git;
  }

  /** The files at this ref, or on the default branch if it is empty. */
  FileSource files(String ref) throws IOException {
    return new CommitFileSource(git(), fetch(ref.isEmpty() ? HEADS + defaultBranch() : ref));
  }

  /** Squad assumes main. If the repository has no main branch, its HEAD is used. */
  String defaultBranch() throws IOException {
    String refs = call("ls-remote", "--symref", "--", address, "HEAD", HEADS + "main");
    Matcher head = Pattern.compile("(?m)^ref: " + HEADS + "(\\S+)\tHEAD$").matcher(refs);
    return !refs.contains("\t" + HEADS + "main\n") && head.find()
        ? SourceSyntax.requireRef(head.group(1))
        : "main";
  }

  /** Fetches a branch's last commit. Empty if there is no such branch yet. */
  Optional<String> tip(String branch) throws IOException {
    String tag = "refs/tags/" + branch;
    String refs = call("ls-remote", "--", address, HEADS + branch, tag);
    if (refs.contains("\t" + HEADS + branch + "\n")) {
      return Optional.of(fetch(HEADS + branch));
    }
    if (refs.contains("\t" + tag + "\n")) {
      throw Refusal.invalid(branch + " is a tag", "Name a branch as the ref.");
    }
    return Optional.empty();
  }

  void push(String commit, String branch) throws IOException {
    call(
        "push",
        "--quiet",
        "--no-signed",
        "--no-recurse-submodules",
        "--",
        address,
        commit + ":" + HEADS + branch);
  }

  private String fetch(String ref) throws IOException {
    call(
        "fetch",
        "--quiet",
        "--depth=1",
        "--no-tags",
        "--no-recurse-submodules",
        "--no-auto-gc",
        "--",
        address,
        ref);
    return git().run("rev-parse", "--verify", "FETCH_HEAD^{commit}");
  }

  /** Runs git in its own process session, so that neither git nor ssh can prompt at a terminal. */
  private String call(String... args) throws IOException {
    Git git = git();
    var output = new Tail(MAX_OUTPUT_CHARS);
    long deadline = System.nanoTime() + timeout.toNanos();
    try (ChildProcess child = git.start(launcher, output::append, args)) {
      child.closeInput();
      while (!child.exit().isDone()) {
        if (deadline - System.nanoTime() < 0) {
          throw failure("gave no answer in " + timeout.toSeconds() + " s");
        }
        if (diskSize(folder.toFile()) > MAX_FETCHED_BYTES) {
          throw failure("sent more than " + (MAX_FETCHED_BYTES >> 20) + " MB");
        }
        child.awaitExit(SIZE_CHECK_INTERVAL);
      }
      int code = child.exit().join();
      if (code != 0) {
        throw failure("failed: " + child.describeExit("git " + args[0], code));
      }
      return output.toString();
    }
  }

  private Refusal failure(String what) {
    return Refusal.failed(
        new Environment(environment)
            .redactor()
            .redact(SourceSyntax.forDisplay(address + " " + what)),
        "Check the source and the ref, and that git may use them without asking for a password.");
  }

  private static long diskSize(File file) {
    File[] inside = file.listFiles();
    return inside == null
        ? file.length()
        : Arrays.stream(inside).mapToLong(GitRemote::diskSize).sum();
  }

  @Override
  public void close() throws IOException {
    launcher.close();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(file);
      }
    }
  }
}
