package dev.rallish.daemon.setup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rallish.adapters.process.Launcher;
import dev.rallish.contract.Refusal;
import dev.rallish.fuzz.Input;
import dev.rallish.platform.home.Home;
import dev.rallish.platform.text.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

public final class RegistrationProperties {
  private static final ObjectMapper JSON = new ObjectMapper();

  private RegistrationProperties() {}

  public static void allElseInTheFileIsKept(Input input) throws IOException {
    Path home = Files.createTempDirectory("rallish-fuzz");
    try (var launcher = new Launcher()) {
      var user =
          new SetupUser(
              Map.of("HOME", home.toString(), "PATH", ""),
              new Home(home.resolve(".rallish")),
              home.resolve("rallish"));
      var registrations = new McpRegistrations(user, launcher);
      // Codex's file is only read.
      save(CodingTool.CODEX.mcpFile(user), input);
      assertThat(registrations.addonFor(CodingTool.CODEX).state())
          .isNotEqualTo(Addon.InstallState.PRESENT);

      CodingTool tool = input.oneOf(List.of(CodingTool.GEMINI, CodingTool.OPENCODE));
      register(registrations, tool, user, input);
    } finally {
      try (Stream<Path> files = Files.walk(home)) {
        for (Path file : files.toList().reversed()) {
          Files.delete(file);
        }
      }
    }
  }

  private static void register(
      McpRegistrations registrations, CodingTool tool, SetupUser user, Input input)
      throws IOException {
    Path file = save(tool.mcpFile(user), input);
    Path original = save(user.folder().resolve("original"), input);
    try {
      registrations.register(tool, true);
    } catch (Refusal e) {
      assertThat(file).hasBinaryContent(input.bytes());
      return;
    }
    ObjectNode after = settingsIn(file);
    ObjectNode before = settingsIn(original);
    assertThat(after.withObjectProperty(tool.mcpKey()).remove("rallish").toString())
        .contains(user.launcher().toString());
    before.withObjectProperty(tool.mcpKey()).remove("rallish");
    assertThat((Object) after).isEqualTo(before);
  }

  private static Path save(Path file, Input input) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.write(file, input.bytes());
  }

  private static ObjectNode settingsIn(Path file) throws IOException {
    String text = TextFile.read(file, 1 << 20);
    return (ObjectNode) JSON.readTree(text.isBlank() ? "{}" : text);
  }
}
