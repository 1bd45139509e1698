package dev.rallish.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.io.Invocation;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class HelpTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  private Invocation invocation(List<String> args) {
    var stream = new PrintStream(out, true, UTF_8);
    return new Invocation(
        args,
        Path.of("/"),
        Map.of("HOME", "/nowhere"),
        new Invocation.Streams(InputStream.nullInputStream(), stream, stream, false, false, false),
        new Invocation.Program("rallish", Path.of("/rallish"), () -> List.of("false"), Map.of()),
        (_, _) -> {});
  }

  private String run(int code, String line) {
    out.reset();
    assertThat(Rallish.run(invocation(List.of(line.split(" ")))))
        .as(out.toString(UTF_8))
        .isEqualTo(code);
    return out.toString(UTF_8);
  }

  private CommandLine root() {
    return Rallish.commandLine(CommandContext.of(invocation(List.of("completion"))));
  }

  private static Stream<CommandLine> all(CommandLine command) {
    return Stream.concat(
        Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpTest::all));
  }

  @Test
  void theGroupsListEveryCommand() {
    String help = run(0, "--help");

    assertThat(help)
        .containsSubsequence("Setup:", "Rally:", "Work:", "Manage:", "System:")
        .matches("[\\n -~]*");
    root()
        .getSubcommands()
        .keySet()
        .forEach(name -> assertThat(help).containsOnlyOnce("\n  " + name + " "));
  }

  @Test
  void everyCommandHasAnExampleOfItselfThatParses() {
    CommandLine root = root();
    all(root)
        .map(command -> command.getCommandSpec().qualifiedName())
        .forEach(
            name -> {
              String example =
                  run(0, (name + " --help").substring("rallish ".length()))
                      .lines()
                      .filter(line -> line.startsWith("Example: "))
                      .findFirst()
                      .orElse("none");
              assertThat(example).startsWith("Example: " + name);
              String[] words =
                  Pattern.compile("\"[^\"]*\"|\\S+")
                      .matcher(example)
                      .results()
                      .skip(2)
                      .map(MatchResult::group)
                      .toArray(String[]::new);
              assertThat(root.parseArgs(words).asCommandLineList().getLast().getCommandName())
                  .isIn((Object[]) words);
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      raly | Did you mean "rally"?
      rally jion | Did you mean "join"?
      rally status --sesion-id x | Did you mean "--session-id"?
      rally done --session-id x --as a --verdict aprove | Did you mean "approve"?
      rally done --session-id x --as a --timeout 5 | Add --wait
      rally join --session-id x --as a --timeout -1 | zero or more
      rally | rallish rally --help
      """)
  void aMistakeGetsItsFix(String line, String words) {
    assertThat(run(2, line)).contains(words);
  }
}
