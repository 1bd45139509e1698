package dev.rallish.repo.team.files;

import dev.rallish.platform.text.TextFile;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A text file that is edited line by line. Its other lines, encoding and line endings are kept. */
public final class EditableText {
  private static final Pattern LINE = Pattern.compile("[^\\r\\n]*+(?:\\r\\n|\\r|\\n)|[^\\r\\n]++");

  private final Charset charset;
  private final String byteOrderMark;
  private final String lineEnd;

  /** Each line includes its line ending. */
  private final List<String> lines;

  EditableText(byte[] bytes) {
    charset = TextFile.charsetOf(bytes);
    String text = new String(bytes, charset);
    byteOrderMark = text.startsWith("\uFEFF") ? "\uFEFF" : "";
    lineEnd = text.contains("\r\n") ? "\r\n" : "\n";
    lines =
        new ArrayList<>(
            LINE.matcher(text.substring(byteOrderMark.length()))
                .results()
                .map(MatchResult::group)
                .toList());
  }

  /** Returns the text in the same form as {@link TeamFolder#read}. */
  public String text() {
    return String.join("", lines).replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Replaces the lines from {@code from} up to but not including {@code to}, counted from 0. */
  public EditableText replace(int from, int to, String text) {
    lines.subList(from, to).clear();
    if (from > 0 && !text.isEmpty() && !lines.get(from - 1).matches("(?s).*[\\r\\n]")) {
      lines.set(from - 1, lines.get(from - 1) + lineEnd);
    }
    lines.addAll(from, text.lines().map(line -> line + lineEnd).toList());
    return this;
  }

  /** Adds a block at the end, after an empty line. */
  public EditableText append(String block) {
    boolean separated = lines.isEmpty() || lines.getLast().isBlank();
    return replace(lines.size(), lines.size(), (separated ? "" : "\n") + block);
  }

  public byte[] bytes() {
    return (byteOrderMark + String.join("", lines)).getBytes(charset);
  }
}
