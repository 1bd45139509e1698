package dev.rallish.cli.command;

import static java.util.stream.Collectors.joining;

import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.io.Invocation;
import dev.rallish.released.Listing;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A script that was written against a release must still parse. */
class ReleasedCommandsTest {
  @Test
  void everyCommandAndFlagIsKept() throws IOException {
    var nowhere = new PrintStream(OutputStream.nullOutputStream(), true, StandardCharsets.UTF_8);
    var invocation =
        new Invocation(
            List.of("completion"),
            Path.of("/"),
            Map.of("HOME", "/nowhere"),
            new Invocation.Streams(
                InputStream.nullInputStream(), nowhere, nowhere, false, false, false),
            new Invocation.Program("rallish", Path.of("/rallish"), List::of, Map.of()),
            (_, _) -> {});

    Listing.check(
        "commands.txt",
        factsOf("rallish", Rallish.commandLine(CommandContext.of(invocation)).getCommandSpec()));
  }

  private static Stream<String> factsOf(String name, CommandSpec command) {
    // One more required argument would break every script, so all of them share a line.
    String required =
        command.args().stream()
            .filter(ArgSpec::required)
            .map(arg -> arg instanceof OptionSpec option ? option.longestName() : "ARGUMENT")
            .sorted()
            .collect(joining(", ", name + " requires [", "]"));
    return Stream.of(
            Stream.of(required),
            command.options().stream()
                .flatMap(
                    option ->
                        Arrays.stream(option.names())
                            .flatMap(flag -> valuesOf(name + " " + flag, option))),
            command.positionalParameters().stream()
                .flatMap(each -> valuesOf(name + " argument " + each.index(), each)),
            command.subcommands().entrySet().stream()
                .flatMap(
                    each -> factsOf(name + " " + each.getKey(), each.getValue().getCommandSpec())))
        .flatMap(Function.identity());
  }

  private static Stream<String> valuesOf(String name, ArgSpec arg) {
    Object[] words = arg.auxiliaryTypes()[0].getEnumConstants();
    return Stream.concat(
        Stream.of(name + " takes " + arg.arity() + (arg.isMultiValue() ? ", repeated" : "")),
        Stream.ofNullable(words)
            .flatMap(Arrays::stream)
            .map(word -> name + " accepts " + word.toString().toLowerCase(Locale.ROOT)));
  }
}
