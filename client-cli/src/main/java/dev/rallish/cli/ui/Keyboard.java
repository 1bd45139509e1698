package dev.rallish.cli.ui;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jline.keymap.BindingReader;
import org.jline.keymap.KeyMap;
import org.jline.terminal.Attributes;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.NonBlockingReader;

/** The terminal's keys, one at a time and without echo, until it is closed. */
final class Keyboard implements AutoCloseable {
  private static final Duration LONE_ESCAPE = Duration.ofMillis(150);

  private final Terminal terminal;
  private final Attributes before;
  private final BindingReader reader;
  private final KeyMap<Key> keys = new KeyMap<>();

  Keyboard() throws IOException {
    terminal =
        TerminalBuilder.builder()
            .system(true)
            .provider("ffm")
            .graphemeCluster(false)
            .nativeSignals(false)
            .dumb(false)
            .build();
    before = terminal.enterRawMode();
    // Ctrl-C arrives as a key, so that the terminal is put back before the program ends.
    Attributes raw = terminal.getAttributes();
    raw.setLocalFlag(Attributes.LocalFlag.ISIG, false);
    terminal.setAttributes(raw);
    reader = new BindingReader(terminal.reader());
    keys.bind(Key.PREVIOUS, "\033[A", "\033OA", "\033[D", "\033OD", "k");
    keys.bind(Key.NEXT, "\033[B", "\033OB", "\033[C", "\033OC", "j", "\t");
    keys.bind(Key.OTHER, "\033[H", "\033OH", "\033[F", "\033OF", "\033[3~", "\033[5~", "\033[6~");
    keys.bind(Key.TOGGLE, " ");
    keys.bind(Key.YES, "y");
    keys.bind(Key.NO, "n");
    keys.bind(Key.ENTER, "\r", "\n");
    keys.bind(Key.CLEAN, "c");
    keys.bind(Key.BACK, "\033");
    keys.bind(Key.LEAVE, "q", "\004");
    keys.bind(Key.INTERRUPT, "\003");
    keys.setNomatch(Key.OTHER);
    keys.setUnicode(Key.OTHER);
    keys.setAmbiguousTimeout(LONE_ESCAPE.toMillis());
  }

  Key read() {
    return requireNonNullElse(reader.readBinding(keys), Key.LEAVE);
  }

  Optional<Key> poll(Duration within) {
    return reader.peekCharacter(within.toMillis()) == NonBlockingReader.READ_EXPIRED
        ? Optional.empty()
        : Optional.of(read());
  }

  int columns() {
    return terminal.getSize().getColumns();
  }

  /** The terminal's rows, or 0 if it does not say. */
  int rows() {
    return terminal.getSize().getRows();
  }

  @Override
  public void close() throws IOException {
    terminal.setAttributes(before);
    terminal.close();
  }
}
