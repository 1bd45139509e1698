package dev.rallish.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.security.auth.module.UnixSystem;
import dev.rallish.adapters.process.Executables;
import dev.rallish.platform.text.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The archives, as a user meets them. It is one story, because packing and training are slow. */
@Tag("all")
class InstallIT {
  private static final String NOBODY = "65534";
  private static final String PREFIX = "it's 100% R&D";

  @AutoClose private final Machine machine = new Machine();
  private final List<String> asUser = new ArrayList<>();

  @Test
  void aUserWithoutJavaInstallsRunsUpgradesAndUninstalls() {
    pack();
    becomeUser();
    Path prefix = machine.root.resolve("user").resolve(PREFIX);

    user("cp $small bad.tar.gz; cp $small.sha256 bad.tar.gz.sha256; echo >> bad.tar.gz").exits(0);
    assertThat(user("install bad.tar.gz").exits(1).err()).contains("does not match its .sha256");
    assertThat(user("install $small").exits(1).err()).contains("needs Java 25");
    assertThat(prefix.resolve("lib")).isEmptyDirectory();

    refusesSlipsWithoutMakingFolders();
    installsUnderHangulInAnyLocale();
    anInterruptLeavesNothing();
    assertThat(prefix.resolve("lib")).isEmptyDirectory();

    user("install $full").exits(0);
    assertThat(user("rallish demo --json").exits(0).json().path("state").asText())
        .isEqualTo("completed");
    ProcessHandle first = machine.daemon();
    Path build = Path.of(user("dirname \"$prefix\"/lib/rallish/*/runtime").exits(0).out().strip());
    assertThat(build.toFile().list()).filteredOn(name -> name.endsWith(".aot")).hasSize(3);
    assertThat(machine.read("/proc/" + first.pid() + "/cmdline"))
        .startsWith(build + "/runtime/bin/java");
    assertThat(machine.read("/proc/" + first.pid() + "/status")).doesNotContain("Uid:\t0\t");
    user("rallish skill install --target claude").exits(0);

    // Twice, because the build before the newest is kept whether or not it is in use.
    String upgrade =
        "JAVA_HOME="
            + Words.quoted(System.getProperty("java.home"))
            + " ~/.claude/skills/rallish/scripts/install.sh --prefix \"$prefix\" --no-train $small";
    assertThat(user(upgrade + "; " + upgrade).exits(0).out())
        .contains("old daemon is still running");
    assertThat(build.resolve("runtime/bin/java")).isExecutable();
    assertThat(machine.daemon().pid()).isEqualTo(first.pid());

    assertThat(user("~/.claude/skills/rallish/scripts/rallish session list").exits(0).out())
        .contains("completed");
    assertThat(machine.daemon().pid()).isNotEqualTo(first.pid());
    user(upgrade).exits(0);
    assertThat(build).doesNotExist();

    uninstallRefusesWhatIsInUse();
    String sessions = "find \"$RALLISH_HOME\"/sessions -name log.jsonl -exec cksum {} +";
    String before = user(sessions).exits(0).out();
    assertThat(user("\"$prefix\"/lib/rallish/install.sh --uninstall").exits(0).out())
        .contains("The daemon has stopped");
    assertThat(prefix.resolve("bin")).isEmptyDirectory();
    assertThat(prefix.resolve("lib")).isEmptyDirectory();
    assertThat(user(sessions).exits(0).out()).isNotBlank().isEqualTo(before);
  }

  private void refusesSlipsWithoutMakingFolders() {
    assertThat(user("install --prefix typo --uninstall").exits(2).err()).contains("not installed");
    assertThat(user("install --prefix typo dist").exits(2).err())
        .contains("not the root of a clone");
    assertThat(user("install --prefix --no-train $full").exits(2).err()).contains("needs a value");
    assertThat(machine.root.toFile().list()).doesNotContain("typo", "--no-train");
  }

  private void installsUnderHangulInAnyLocale() {
    String script =
        """
        prefix=$HOME/$(printf '\\355\\225\\234')
        export LANG=C
        install --no-train $full > /dev/null
        LANG=xx_XX.UTF-8 "$prefix/bin/rallish" version
        install --uninstall
        """;
    assertThat(user(script).exits(0).out()).startsWith("rallish ");
  }

  /** As Ctrl-C does, it signals the whole group, while the training's daemon runs. */
  private void anInterruptLeavesNothing() {
    Path scratch = machine.root.resolve("scratch");
    Machine.Running install =
        begin(
            "mkdir scratch; echo $$ > group; TMPDIR=$PWD/scratch exec "
                + tool("setsid")
                + " sh skill/scripts/install.sh --prefix \"$prefix\" $full");
    String group = machine.awaitFile("group").strip();
    await().atMost(Duration.ofMinutes(2)).until(() -> user("cat scratch/*/socket").code() == 0);
    List<ProcessHandle> started = install.process().descendants().toList();

    user("kill -s INT -- -" + group).exits(0);

    install.finish().exits(130);
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () -> {
              assertThat(started).isNotEmpty().noneMatch(each -> Machine.alive("" + each.pid()));
              assertThat(scratch).isEmptyDirectory();
            });
  }

  private void uninstallRefusesWhatIsInUse() {
    user("rallish daemon install").exits(0);
    assertThat(user("install --uninstall").exits(4).err()).contains("daemon uninstall");
    user("rallish daemon uninstall").exits(0);

    String seat = " --session-id " + user("rallish rally new").exits(0).out().strip();
    Machine.Running waiting = begin("exec rallish rally join --as returner" + seat);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> user("rallish rally status" + seat).out().contains("returner: listening"));
    assertThat(user("install --uninstall").exits(4).err())
        .contains("kill " + waiting.process().pid());
    user("rallish rally end" + seat).exits(0);
    waiting.finish();
  }

  /** Packs from a copy of the checkout, which is then deleted. */
  private void pack() {
    machine.env.put("CHECKOUT", Machine.CHECKOUT.toString());
    machine.sh(
        """
        mkdir copy
        (cd "$CHECKOUT" && cp -RP scripts skills docs LICENSE README.md "$OLDPWD/copy")
        copy/scripts/package --jar "$CHECKOUT/client-cli/target/rallish.jar" --out dist
        cp -R copy/skills/rallish skill
        rm -r copy
        """);
    machine.env.remove("CHECKOUT");
  }

  /** From here on there is no Java and no root, and where mounts are allowed no checkout. */
  private void becomeUser() {
    Path bin = Machine.io(() -> Files.createDirectory(machine.root.resolve("bin")));
    for (String tool :
        List.of(
            "sh",
            "git",
            "tar",
            "gzip",
            "sha256sum",
            "cksum",
            "cat",
            "cp",
            "mv",
            "rm",
            "rmdir",
            "ln",
            "mkdir",
            "mktemp",
            "chmod",
            "dirname",
            "readlink",
            "sed",
            "grep",
            "tr",
            "find",
            "uname",
            "sleep",
            "awk")) {
      Machine.io(() -> Files.createSymbolicLink(bin.resolve(tool), tool(tool)));
    }
    if (new UnixSystem().getUid() == 0) {
      machine.sh("chown -R " + NOBODY + ":" + NOBODY + " .");
      String hide = tool("mount") + " -t tmpfs none " + Words.quoted(Machine.CHECKOUT.toString());
      if (machine.start(List.of("unshare", "--mount", "sh", "-c", hide), "").finish().code() == 0) {
        asUser.addAll(
            List.of(
                tool("unshare").toString(), "--mount", "sh", "-c", hide + " && exec \"$@\"", "sh"));
      }
      asUser.addAll(
          List.of(
              tool("setpriv").toString(),
              "--reuid=" + NOBODY,
              "--regid=" + NOBODY,
              "--clear-groups"));
    }
    machine.env.remove("JAVA_HOME");
    machine.env.put("RALLISH_JDKS", bin.toString());
    machine.env.put("PATH", machine.root.resolve("user/" + PREFIX + "/bin") + ":" + bin);
  }

  private static Path tool(String name) {
    return Executables.find(name, System.getenv(), Path.of("/")).orElseThrow();
  }

  private Machine.Result user(String script) {
    return begin(script).finish();
  }

  private Machine.Running begin(String script) {
    var command = new ArrayList<>(asUser);
    command.addAll(
        List.of(
            "/bin/sh",
            "-ec",
            """
            prefix=$HOME/%s
            small=$(echo dist/*.tar.gz | tr ' ' '\\n' | grep -v linux) full=$(echo dist/*linux*.tar.gz)
            install() { sh skill/scripts/install.sh --prefix "$prefix" "$@"; }
            %s
            """
                .formatted(Words.quoted(PREFIX), script)));
    return machine.startInterruptible(command);
  }
}
