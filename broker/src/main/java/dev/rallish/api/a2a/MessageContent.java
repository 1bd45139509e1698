package dev.rallish.api.a2a;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.rallish.adapters.a2a.wire.Fault;
import dev.rallish.adapters.a2a.wire.Part;
import dev.rallish.platform.text.Clip;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;

/** A caller's message in the form that agents get: text, and files in their work folder. */
final class MessageContent {
  private static final int MAX_FILES = 100;
  private static final int MAX_NAME_CHARS = 60;
  private static final String ATTACHMENTS_FOLDER = ".rallish/attachments";

  /** File names that an agent CLI would load as its own settings. */
  private static final Pattern SETTINGS_FILE_NAME =
      Pattern.compile("(?i)(claude|agents|gemini)(\\..*)?\\.md|opencode\\.jsonc?");

  private final String folder;
  private final Map<String, byte[]> files = new LinkedHashMap<>();
  private final String text;

  /**
   * Reads the parts.
   *
   * @param intoEmptyFolder whether the work folder is empty, so that files can go at its top level
   *     without replacing anything
   */
  MessageContent(List<Part> parts, boolean intoEmptyFolder) {
    folder =
        intoEmptyFolder
            ? ""
            : ATTACHMENTS_FOLDER + "/" + UUID.randomUUID().toString().substring(0, 8) + "/";
    text = parts.stream().map(this::describe).collect(joining("\n\n"));
    if (text.isBlank()) {
      throw Fault.invalid("The message is empty. Say what the agents should do.");
    }
  }

  String text() {
    return text;
  }

  private String describe(Part part) {
    return switch (part) {
      case Part.Text each -> each.text();
      case Part.Data each -> "Data that came with the message:\n" + each.value();
      case Part.Attached each -> "A file came with the message: " + add(each);
      case Part.Linked each ->
          "The message names a file at " + Clip.line(each.url(), 2_000) + ". It was not fetched.";
    };
  }

  private String add(Part.Attached file) {
    if (files.size() == MAX_FILES) {
      throw Fault.invalid("A message may have at most " + MAX_FILES + " files.");
    }
    String name = safeName(requireNonNullElse(file.name(), ""));
    while (files.keySet().stream().anyMatch(name::equalsIgnoreCase)) {
      name = files.size() + "-" + name;
    }
    try {
      files.put(name, Base64.getDecoder().decode(file.base64()));
    } catch (IllegalArgumentException e) {
      throw Fault.invalid("The content of the file " + name + " is not Base64.");
    }
    return folder + name;
  }

  /** Returns a name with no folder, no leading dot or hyphen, and no shell metacharacters. */
  static String safeName(String given) {
    String name =
        given
            .substring(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1)
            .replaceAll("[^\\p{L}\\p{M}\\p{N}._-]", "_");
    name = Clip.tail(name, MAX_NAME_CHARS).replaceFirst("^[.-]+", "");
    return name.isEmpty()
        ? "file"
        : SETTINGS_FILE_NAME.matcher(name).matches() ? "attached-" + name : name;
  }

  void writeInto(Path work) {
    if (files.isEmpty()) {
      return;
    }
    try {
      Path target = work;
      for (Path name : Path.of(folder)) {
        target = target.resolve(name);
        if (Files.isSymbolicLink(target)) {
          throw new Fault(
              Fault.Kind.UNSUPPORTED_OPERATION,
              ATTACHMENTS_FOLDER + " is a link in this folder, so files cannot be attached.");
        }
        Files.createDirectories(target);
      }
      if (!folder.isEmpty()) {
        // The folder ignores itself, so git status stays clean.
        Files.writeString(target.resolve(".gitignore"), "*\n", StandardOpenOption.CREATE_NEW);
      }
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        Files.write(target.resolve(file.getKey()), file.getValue(), StandardOpenOption.CREATE_NEW);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
