package dev.rallish.daemon.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Refusal;
import dev.rallish.daemon.setup.LoginService.Outcome;
import dev.rallish.daemon.setup.LoginService.State;
import dev.rallish.platform.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class LoginServiceTest {
  private static final String ODD = "/a b/100%h/R&D <x>/$HOME/\"it's\"\\";

  @TempDir Path home;

  private LoginService service(String system, String folder) {
    return new LoginService(
        new SetupUser(
            Map.of("HOME", home.toString(), "PATH", folder, "ANTHROPIC_API_KEY", "secret"),
            new Home(home.resolve("state")),
            Path.of(folder, "rallish")),
        system);
  }

  @Test
  void unusualPathsAreEscapedInAUnitAndApiKeysAreLeftOut() throws IOException {
    Outcome outcome = service("Linux", ODD).install(false);

    String escaped = "/a b/100%%h/R&D <x>/$HOME/\\\"it's\\\"\\\\";
    assertThat(home.resolve(".config/systemd/user/rallish.service"))
        .content()
        .contains(
            "\nExecStart=/bin/sh \"" + escaped.replace("$", "$$") + "/rallish\" daemon\n",
            "\nEnvironment=\"PATH=" + escaped + "\"\n",
            "\nEnvironment=\"RALLISH_HOME=" + home + "/state\"\n")
        .doesNotContain("secret");
    assertThat(outcome.next()).endsWith("systemctl --user enable --now rallish.service");
  }

  @Test
  void unusualPathsAreEscapedInAPropertyList() throws Exception {
    Outcome outcome = service("Mac OS X", ODD).install(false);

    DocumentBuilderFactory parsers = DocumentBuilderFactory.newInstance();
    parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
    Document list = parsers.newDocumentBuilder().parse(Path.of(outcome.path()).toFile());
    XPath path = XPathFactory.newInstance().newXPath();
    assertThat(path.evaluate("//array/string[1]", list)).isEqualTo(ODD + "/rallish");
    assertThat(path.evaluate("//key[.='PATH']/following-sibling::*[1]", list)).isEqualTo(ODD);
    assertThat(outcome.next()).startsWith("launchctl bootstrap ").endsWith(outcome.path());
  }

  @ParameterizedTest
  @ValueSource(strings = {"Linux", "Mac OS X"})
  void anUneditedFileIsUpdatedAndChangingAnEditedFileNeedsForce(String system) throws IOException {
    assertThat(service(system, "/old").install(false).state()).isEqualTo(State.ADDED);
    LoginService service = service(system, "/new");
    assertThat(service.install(false).state()).isEqualTo(State.UPDATED);
    Path file = Path.of(service.install(false).path());

    Files.writeString(file, "mine");
    assertThat(service.install(false).state()).isEqualTo(State.EDITED);
    assertThat(service.uninstall(false).state()).isEqualTo(State.EDITED);
    assertThat(file).hasContent("mine");

    assertThat(service.uninstall(true).state()).isEqualTo(State.REMOVED);
    assertThat(file.getParent().toFile().list()).containsExactly(file.getFileName() + ".bak");
    assertThat(service.uninstall(false).state()).isEqualTo(State.ABSENT);
  }

  @Test
  void uninstallingAlsoDisablesTheUnit() throws IOException {
    Path file = Path.of(service("Linux", "/bin").install(false).path());
    Path wants = Files.createDirectory(file.resolveSibling("default.target.wants"));
    Files.createSymbolicLink(wants.resolve("rallish.service"), file);

    assertThat(service("Linux", "/other").uninstall(false).state()).isEqualTo(State.REMOVED);
    assertThat(wants).isEmptyDirectory();
  }

  @Test
  void aServiceFileThatCannotWorkIsRefused() {
    assertThatThrownBy(() -> service("Linux", "/bin\nExecStartPre=/x").install(false))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("PATH has a line break");
    assertThatThrownBy(() -> service("Linux", "").install(false))
        .hasMessageContaining("without a launcher");
    assertThatThrownBy(() -> service("Windows 11", "/bin"))
        .hasMessageContaining("neither systemd nor launchd");
    assertThat(home).isEmptyDirectory();
  }
}
