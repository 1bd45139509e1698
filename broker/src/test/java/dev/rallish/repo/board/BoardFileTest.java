package dev.rallish.repo.board;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rallish.contract.Compaction;
import dev.rallish.contract.Json;
import dev.rallish.contract.TaskFilter;
import dev.rallish.contract.TaskView;
import dev.rallish.repo.board.rules.TaskAdditions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoardFileTest {
  @TempDir Path folder;
  private BoardFile board;
  private Path file;

  @BeforeEach
  void open() throws IOException {
    board =
        new BoardFile(
            new BoardLocation(folder, folder.toRealPath().resolve("locks")),
            InstantSource.system());
    file = board.location().file();
    add("one");
  }

  private void add(String title) {
    board.change(
        (now, at) ->
            TaskAdditions.of(
                now, TaskDrafts.read("{\"title\":\"" + title + "\"}", "it"), new Random(), at));
  }

  private List<String> titles() {
    return board.read().list(TaskFilter.ALL).stream().map(TaskView::title).toList();
  }

  private void append(String text) throws IOException {
    Files.writeString(file, text, StandardOpenOption.APPEND);
  }

  @Test
  void anEditThatKeepsTheFilesSizeAndTimeIsNoticed() throws IOException {
    FileTime time = Files.getLastModifiedTime(file);
    Files.writeString(file, Files.readString(file).replace("\"one\"", "\"uno\""));
    Files.setLastModifiedTime(file, time);
    assertThat(titles()).containsExactly("uno");

    Files.delete(file);
    assertThat(titles()).isEmpty();
    add("two");
    assertThat(titles()).containsExactly("two");
  }

  @Test
  void aFileWithConflictMarkersAndWindowsLineEndsCanBeReadAndExtended() throws IOException {
    add("two");
    List<String> lines = Files.readAllLines(file);
    Files.writeString(
        file,
        "\uFEFF<<<<<<< HEAD\r\n"
            + lines.get(0)
            + " \r\n\r\n=======\r\n>>>>>>> b\r\n"
            + lines.get(1));

    add("three");

    assertThat(titles()).containsExactly("one", "two", "three");
    assertThat(board.compact()).isEqualTo(new Compaction(7, 3));
    assertThat(Files.readAllLines(file)).startsWith(lines.get(0), lines.get(1)).hasSize(3);
  }

  @Test
  void theNextWriteMovesAnIncompleteLineToASeparateFile() throws IOException {
    byte[] first = Files.readAllBytes(file);
    add("한글 } true");
    byte[] both = Files.readAllBytes(file);

    for (int end = first.length + 1; end < both.length - 1; end++) {
      Files.write(file, Arrays.copyOf(both, end));
      assertThat(titles()).as("cut at %d", end).containsExactly("one");
    }
    add("three");

    assertThat(titles()).containsExactly("one", "three");
    assertThat(file.resolveSibling("tasks.jsonl.torn")).content(UTF_8).contains("한글");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"v":1,"type":"moved","at":"2026-01-05T09:00:00Z","id":"a","state":"don"} | its "state" does not have the right form
          {"v":1,"type":"created","at":"2026-01-05T09:00:00Z","id":"a"} | it has no "title"
          {"v":1,"type":"created","at":"2026-01-05T09:00:00Z","id":"../a","title":"t"} | its id is not
          {"v":1,"type":"created","id":"a" "title":"t"} | it is not a line of JSON
          {"v":1,"type":"deleted"} | its "type" is missing or not known
          {"v":2,"type":"later"} | it is in board format 2
          null | it is not a JSON object
          """)
  void aBadLineIsNamedAndNothingIsWritten(String line, String why) throws IOException {
    append(line + "\n");
    String damaged = Files.readString(file);

    assertThatThrownBy(() -> add("two"))
        .hasMessageStartingWith(file + ":2: ")
        .hasMessageContaining(why);
    assertThatThrownBy(board::compact).hasMessageContaining(why);
    assertThat(file).hasContent(damaged);

    Files.writeString(file, damaged.replace(line + "\n", ""));
    assertThat(titles()).containsExactly("one");
  }

  @Test
  void aMistypedLastLineIsNotTreatedAsIncomplete() throws IOException {
    append("{\"v\":1,\"type\":\"created\" \"id\":\"a\"}");

    assertThatThrownBy(board::read).hasMessageContaining(":2: ");
  }

  @Test
  void aWriteByAnotherProgramDuringADecisionIsNotOverwritten() throws IOException {
    String theirs =
        "{\"type\":\"created\",\"at\":\"2020-01-05T09:00:00Z\",\"id\":\"a\",\"title\":\"pulled\"}\n";
    var decisions = new AtomicInteger();

    board.change(
        (now, at) -> {
          if (decisions.incrementAndGet() == 1) {
            assertThatCode(() -> append(theirs)).doesNotThrowAnyException();
          }
          return TaskAdditions.of(
              now, TaskDrafts.read("{\"title\":\"ours\"}", "it"), new Random(), at);
        });

    assertThat(titles()).containsExactly("pulled", "one", "ours");
  }

  @Test
  void aLinkInPlaceOfTheBoardIsNotFollowed() throws IOException {
    Path victim = Files.writeString(folder.resolve("profile"), "");
    Files.delete(file);
    Files.createSymbolicLink(file, victim);

    assertThatThrownBy(() -> add("two")).hasMessageContaining("is a link");
    assertThat(victim).isEmptyFile();
  }

  @Test
  void theFirstFormatStillOpens() throws IOException {
    Path golden = Path.of("src/test/resources/golden/1/board");
    Files.copy(golden.resolve("tasks.jsonl"), file, StandardCopyOption.REPLACE_EXISTING);

    assertThat(board.read().list(TaskFilter.ALL))
        .containsExactly(
            Json.read(Files.readString(golden.resolve("tasks.json")), TaskView[].class));
  }
}
