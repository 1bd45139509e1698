package dev.rallish.platform.workspace;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TestCommandsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "package.json | {\"scripts\": {\"test\": \"jest\"}} | npm test",
        "package.json | {\"scripts\": {\"test\": \"echo no test specified\"}} |",
        "package.json | { |",
        "package.json | [1e99999999999] |",
        "Makefile | test: all | make test",
        "Makefile | latest: all |",
        "test.sh | true | sh test.sh",
        "go.mod | module x | go test ./...",
        "Cargo.toml | x | cargo test",
        "pom.xml | x | mvn -q test",
        "tests/test_a.py | def test_a(): pass | python3 -m pytest",
        "test_a.py | class A(unittest.TestCase): pass | python3 -m unittest discover -s .",
        "README.md | x |"
      })
  void theTestCommandIsDetectedFromTheProjectsFiles(String file, String content, String command)
      throws IOException {
    Files.createDirectories(folder.resolve(file).getParent());
    Files.writeString(folder.resolve(file), content);

    assertThat(TestCommands.detect(folder, _ -> false)).isEqualTo(Optional.ofNullable(command));
  }
}
