package dev.rallish.platform.workspace;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.TextFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Guesses a project's test command from its files. */
public final class TestCommands {
  private static final Pattern MAKE_TARGET = Pattern.compile("(?m)^test\\s*:");
  private static final int MAX_MANIFEST_BYTES = 1 << 20;

  private final Path folder;
  private final Predicate<String> installed;

  private TestCommands(Path folder, Predicate<String> installed) {
    this.folder = folder;
    this.installed = installed;
  }

  /**
   * The first matching command. A project's own script is preferred to its build tool's default.
   *
   * @param installed whether a program is on the user's PATH
   */
  public static Optional<String> detect(Path folder, Predicate<String> installed) {
    var project = new TestCommands(folder, installed);
    return project
        .script()
        .or(project::make)
        .or(project::node)
        .or(project::buildTool)
        .or(project::python);
  }

  private Optional<String> script() {
    return Stream.of(
            "scripts/test",
            "script/test",
            "test.sh",
            "run_tests.sh",
            "run-tests.sh",
            "scripts/test.sh")
        .filter(this::has)
        .findFirst()
        .map(script -> Files.isExecutable(folder.resolve(script)) ? "./" + script : "sh " + script);
  }

  private Optional<String> make() {
    return MAKE_TARGET.matcher(read("Makefile")).find()
        ? Optional.of("make test")
        : Optional.empty();
  }

  private Optional<String> node() {
    try {
      String script =
          Json.MAPPER.readTree(read("package.json")).path("scripts").path("test").asText();
      if (script.isBlank() || script.contains("no test specified")) {
        return Optional.empty();
      }
    } catch (JsonProcessingException | NumberFormatException e) {
      return Optional.empty();
    }
    return Optional.of(
        has("pnpm-lock.yaml")
            ? "pnpm test"
            : has("yarn.lock") ? "yarn test" : has("bun.lock") ? "bun run test" : "npm test");
  }

  private Optional<String> buildTool() {
    String gradle = has("gradlew") ? "./gradlew test" : "gradle test";
    return Stream.of(
            Map.entry("Cargo.toml", "cargo test"),
            Map.entry("go.mod", "go test ./..."),
            Map.entry("pom.xml", has("mvnw") ? "./mvnw -q test" : "mvn -q test"),
            Map.entry("build.gradle", gradle),
            Map.entry("build.gradle.kts", gradle),
            Map.entry("mix.exs", "mix test"),
            Map.entry(".rspec", "bundle exec rspec"))
        .filter(tool -> has(tool.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  private Optional<String> python() {
    Optional<String> tests =
        Stream.of(".", "tests", "test").filter(this::hasPythonTests).findFirst();
    if (tests.isEmpty() && !has("pytest.ini") && !read("pyproject.toml").contains("pytest")) {
      return Optional.empty();
    }
    if (has("uv.lock") && installed.test("uv")) {
      return Optional.of("uv run pytest");
    }
    if (has(".venv/bin/pytest")) {
      return Optional.of(".venv/bin/python -m pytest");
    }
    // unittest passes when it finds nothing, so it is only for tests that are written for it.
    return Optional.of(
        tests
            .filter(
                each ->
                    !installed.test("pytest")
                        && pythonTests(each).anyMatch(file -> read(file).contains("TestCase")))
            .map(each -> "python3 -m unittest discover -s " + each)
            .orElse("python3 -m pytest"));
  }

  private boolean hasPythonTests(String directory) {
    return pythonTests(directory).findAny().isPresent();
  }

  private Stream<String> pythonTests(String directory) {
    return Arrays.stream(
            requireNonNullElse(folder.resolve(directory).toFile().list(), new String[0]))
        .filter(name -> name.matches("test_.*\\.py|.*_test\\.py"))
        .map(name -> directory + "/" + name);
  }

  private boolean has(String file) {
    return Files.isRegularFile(folder.resolve(file));
  }

  private String read(String file) {
    try {
      return has(file) ? TextFile.read(folder.resolve(file), MAX_MANIFEST_BYTES) : "";
    } catch (Refusal e) {
      return "";
    }
  }
}
