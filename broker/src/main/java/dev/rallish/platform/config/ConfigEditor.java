package dev.rallish.platform.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.files.FileMutex;
import dev.rallish.platform.files.PrivateFiles;
import dev.rallish.platform.text.Resources;
import dev.rallish.platform.text.TextFile;
import dev.rallish.platform.yaml.Yaml;
import dev.rallish.platform.yaml.YamlEdit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Edits config.yaml in place. An edit that would make the file invalid is refused, and nothing is
 * written.
 */
public final class ConfigEditor {
  private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(30);

  private final Path file;
  private final ConfigFile config;

  public ConfigEditor(Path file, ConfigFile config) {
    this.file = file;
    this.config = config;
  }

  /** The current value, from the file or else the default. */
  public JsonNode get(String key) {
    Setting setting = Setting.of(key);
    JsonNode value = Json.MAPPER.valueToTree(setting.value().apply(config.current()));
    return key.equals(setting.key())
        ? value
        : requireNonNullElse(value.get(setting.path(key).getLast()), NullNode.instance);
  }

  /** Sets a key to what a person typed: a word, a list with commas, or YAML in brackets. */
  public void set(String key, String typed) throws IOException {
    Setting setting = Setting.of(key);
    List<String> path = setting.path(key);
    String value = yaml(setting.shape(), typed.strip());
    try {
      config.parse(YamlEdit.set("", path, value));
    } catch (Refusal e) {
      // The error is in the typed value, so a file name and line number would mislead.
      throw Refusal.invalid(
          String.valueOf(e.getMessage())
              .replaceFirst("^" + Pattern.quote(file.toString()) + ":\\d+: ", ""),
          e.hint());
    }
    change(text -> YamlEdit.set(text, path, value));
  }

  /** Removes a key, so that its default applies. */
  public void unset(String key) throws IOException {
    // An unknown key is accepted, because the user may be removing a typing error from the file.
    List<String> path =
        Setting.find(key).map(setting -> setting.path(key)).orElse(List.of(key.split("\\.", 2)));
    change(
        text -> {
          String after = YamlEdit.remove(text, path);
          if (after.equals(text)) {
            Setting.of(key);
          }
          return after;
        });
  }

  /** The error in the file, if there is one. */
  public Optional<Refusal> error() {
    return errorIn(text());
  }

  private Optional<Refusal> errorIn(String text) {
    try {
      config.parse(text);
      return Optional.empty();
    } catch (Refusal e) {
      return Optional.of(e);
    }
  }

  private static String yaml(Setting.Shape shape, String typed) {
    if (typed.lines().count() > 1) {
      throw Refusal.invalid(
          "the value has more than one line", "Write it on one line, or use: rallish config edit");
    }
    return switch (shape) {
      case ONE -> YamlEdit.scalar(typed);
      case MAP -> typed;
      case LIST ->
          typed.startsWith("[")
              ? typed
              : Arrays.stream(typed.split(","))
                  .map(String::strip)
                  .filter(item -> !item.isEmpty())
                  .map(YamlEdit::scalar)
                  .collect(joining(", ", "[", "]"));
    };
  }

  /** The file's text, or a template with only comments if there is no file. */
  public String text() {
    return Files.exists(file)
        ? TextFile.read(file, Yaml.MAX_FILE_BYTES)
        : Resources.text(ConfigEditor.class, "config.yaml");
  }

  /** Creates the file if it does not exist. */
  public void create() throws IOException {
    if (Files.notExists(file)) {
      change(text -> text);
    }
  }

  /** Replaces the whole text. It refuses if the file no longer contains {@code before}. */
  public void replace(String before, String after) throws IOException {
    change(
        text -> {
          if (!text.equals(before)) {
            throw Refusal.notNow(file + " changed while you edited it", "Edit it again.");
          }
          config.parse(after);
          return after;
        });
  }

  private void change(UnaryOperator<String> edit) throws IOException {
    Path folder = PrivateFiles.createFolder(requireNonNull(file.getParent()));
    Path lock = folder.resolve("config.lock");
    // A tool that manages dotfiles may have replaced it with a link.
    Path target = Files.exists(lock) ? lock.toRealPath() : lock;
    try (var _ = FileMutex.take(target, LOCK_TIMEOUT).orElseThrow(this::busy)) {
      String before = text();
      String after = edit(before, edit);
      // An invalid file may stay invalid, so that several errors can be fixed one at a time.
      if (errorIn(before).isEmpty()) {
        config.parse(after);
      }
      boolean exists = Files.exists(file);
      if (!exists || !after.equals(before)) {
        boolean crlf = exists && new String(Files.readAllBytes(file), UTF_8).contains("\r");
        PrivateFiles.rewrite(file, crlf ? after.replace("\n", "\r\n") : after);
      }
    }
  }

  private Refusal busy() {
    return new Refusal(
        Refusal.Kind.BUSY,
        "another command has been changing "
            + file
            + " for "
            + LOCK_TIMEOUT.toSeconds()
            + " seconds",
        "Try again when it has finished.");
  }

  private String edit(String text, UnaryOperator<String> edit) {
    try {
      return edit.apply(text);
    } catch (IllegalArgumentException e) {
      config.parse(text);
      throw Refusal.invalid(
          file + " has a layout that rallish cannot change safely",
          "Change it yourself: rallish config edit");
    }
  }
}
