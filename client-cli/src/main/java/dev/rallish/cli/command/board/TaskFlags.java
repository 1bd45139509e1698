package dev.rallish.cli.command.board;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that set a task's fields. */
final class TaskFlags {
  @Option(names = "--title", paramLabel = "TEXT", description = "What to do, in one line.")
  @Nullable String title;

  @Option(names = "--body", paramLabel = "TEXT", description = "The details, or - for stdin.")
  @Nullable String body;

  @Option(names = "--epic", paramLabel = "ID", description = "The task that this one is a part of.")
  @Nullable String epic;

  @Option(
      names = "--after",
      paramLabel = "ID",
      split = ",",
      description = "A task or epic that it waits for.")
  List<String> after = new ArrayList<>();

  @Option(names = "--priority", paramLabel = "N", description = "0 is the most urgent. Default: 2.")
  @Nullable Integer priority;

  @Option(names = "--label", paramLabel = "L", split = ",", description = "Add a label.")
  List<String> labels = new ArrayList<>();

  @Option(
      names = "--assignee",
      paramLabel = "NAME",
      description = "The only name that may claim it.")
  @Nullable String assignee;

  @Option(names = "--test", paramLabel = "CMD", description = "A test command for this task only.")
  @Nullable String test;

  @Option(names = "--human", negatable = true, description = "Only a person may do it.")
  @Nullable Boolean human;

  boolean any() {
    return !after.isEmpty()
        || !labels.isEmpty()
        || Stream.of(title, body, epic, priority, assignee, test, human).anyMatch(Objects::nonNull);
  }
}
