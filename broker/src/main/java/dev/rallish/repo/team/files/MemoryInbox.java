package dev.rallish.repo.team.files;

import static java.util.stream.Collectors.groupingBy;

import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Merges a team's inbox into its memory files. Each step is safe to repeat after a crash: an inbox
 * file is deleted only after its text is on disk, and existing text is not added again.
 */
public final class MemoryInbox {
  /** Above this size, a file's oldest entries are archived until the file is half this size. */
  static final int ARCHIVE_AT_CHARS = 48 << 10;

  private static final Pattern NUMBER = Pattern.compile("\\d{1,9}");

  private final TeamFolder folder;

  /**
   * What a merge did.
   *
   * @param unreadable for each file that was left in the inbox, the reason
   */
  public record MergeResult(int decisions, int learnings, int archived, List<String> unreadable) {}

  public MemoryInbox(TeamFolder folder) {
    this.folder = folder;
  }

  /** Puts the memo into the inbox, and returns its file. This needs no lock. */
  public Path post(Memo memo) throws IOException {
    String file = TeamFolder.INBOX + "/" + memo.fileName();
    folder.create(file, memo.block());
    return folder.path(file);
  }

  /** Empties the inbox, oldest first. The caller holds the team's lock. */
  public MergeResult merge() throws IOException {
    var unreadable = new ArrayList<String>();
    Map<String, String> texts = readFiles(unreadable::add);
    Map<String, List<String>> blocksByTarget = blocks(texts).collect(groupingBy(this::targetFile));
    int decisions = 0;
    int learnings = 0;
    for (Map.Entry<String, List<String>> each : blocksByTarget.entrySet()) {
      int added = add(each.getKey(), each.getValue());
      decisions += each.getKey().equals(TeamFolder.DECISIONS) ? added : 0;
      learnings += each.getKey().equals(TeamFolder.DECISIONS) ? 0 : added;
    }
    for (Map.Entry<String, String> each : texts.entrySet()) {
      // Squad's agents also write these files, and not atomically.
      if (folder.read(each.getKey()).equals(Optional.of(each.getValue()))) {
        Files.delete(folder.path(each.getKey()));
      }
    }
    var targets = new TreeSet<>(blocksByTarget.keySet());
    targets.add(TeamFolder.DECISIONS);
    int archived = 0;
    for (String target : targets) {
      archived += archive(target);
    }
    return new MergeResult(decisions, learnings, archived, unreadable);
  }

  /**
   * A file from another tool may have no heading, and would then look like part of the previous
   * entry.
   */
  private static String block(String file, String text) {
    String name = file.substring(file.lastIndexOf('/') + 1, file.length() - ".md".length());
    String whole =
        text.strip() + Markdown.closingLine(text.strip()).map(line -> "\n" + line).orElse("");
    return whole.matches("(?s)#{1,3} .*") ? whole : "### " + Clip.line(name, 200) + "\n" + whole;
  }

  /** The entries that are still in the inbox, oldest first. */
  public List<String> pending() {
    return blocks(readFiles(_ -> {})).toList();
  }

  private Map<String, String> readFiles(Consumer<String> unreadable) {
    var texts = new LinkedHashMap<String, String>();
    for (String name : folder.list(TeamFolder.INBOX)) {
      String file = TeamFolder.INBOX + "/" + name;
      try {
        if (name.endsWith(".md")) {
          folder
              .read(file)
              .filter(text -> !text.isBlank())
              .ifPresent(text -> texts.put(file, text));
        }
      } catch (Refusal e) {
        unreadable.accept(String.valueOf(e.getMessage()));
      }
    }
    return texts;
  }

  private static Stream<String> blocks(Map<String, String> texts) {
    return texts.entrySet().stream()
        .map(each -> block(each.getKey(), each.getValue()))
        .sorted(Comparator.comparing(MemoryInbox::sortKey));
  }

  /** Orders by time, then within one second by turn and position in the report. */
  private static String sortKey(String block) {
    return block.split(": ", 2)[0]
        + NUMBER
            .matcher(Markdown.field(block, "References").orElse(""))
            .replaceAll(number -> "0".repeat(9 - number.group().length()) + number.group())
        + "\n"
        + block;
  }

  /** Returns the entry's author, if the entry is a learning. */
  public static Optional<String> learningAuthor(String block) {
    return Markdown.field(block, Memo.KIND)
        .filter(Json.word(Memo.Kind.LEARNING)::equals)
        .flatMap(_ -> Markdown.field(block, "By"));
  }

  private String targetFile(String block) {
    return learningAuthor(block)
        .flatMap(
            name ->
                new Roster(folder)
                    .members().stream()
                        .filter(member -> member.is(name))
                        .map(Member::memberFolder)
                        .findFirst()
                        .or(
                            () ->
                                Optional.of(MemberFolder.of(folder, name))
                                    .filter(MemberFolder::exists)))
        .map(MemberFolder::history)
        .orElse(TeamFolder.DECISIONS);
  }

  /** Returns the name of the file that archives this file's old entries. */
  public static String archiveOf(String file) {
    return file.replaceFirst("\\.md$", "-archive.md");
  }

  private int add(String file, List<String> blocks) throws IOException {
    return addNew(file, blocks, folder.read(archiveOf(file)).orElse(""));
  }

  private int addNew(String file, List<String> blocks, String elsewhere) throws IOException {
    EditableText editable = folder.openForEditing(file);
    String known = "\n" + editable.text() + "\n" + elsewhere + "\n";
    List<String> fresh =
        blocks.stream().distinct().filter(block -> !known.contains("\n" + block + "\n")).toList();
    if (!fresh.isEmpty()) {
      Markdown.closingLine(editable.text()).ifPresent(editable::append);
      fresh.forEach(editable::append);
      folder.write(file, editable.bytes());
    }
    return fresh.size();
  }

  private int archive(String file) throws IOException {
    EditableText editable = folder.openForEditing(file);
    int size = editable.text().length();
    if (size <= ARCHIVE_AT_CHARS) {
      return 0;
    }
    var old = new ArrayList<MarkdownBlock>();
    List<MarkdownBlock> entries = MarkdownBlock.entriesOf(new Markdown(editable.text()));
    for (MarkdownBlock block : entries) {
      if (size > ARCHIVE_AT_CHARS / 2 && !block.isDirective() && !block.equals(entries.getLast())) {
        old.add(block);
        size -= block.text().length();
      }
    }
    if (!old.isEmpty()) {
      addNew(archiveOf(file), old.stream().map(MarkdownBlock::text).toList(), "");
      old.reversed().forEach(block -> editable.replace(block.from(), block.to(), ""));
      folder.write(file, editable.bytes());
    }
    return old.size();
  }
}
