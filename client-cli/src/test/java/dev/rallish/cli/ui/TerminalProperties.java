package dev.rallish.cli.ui;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rallish.contract.CostReport;
import dev.rallish.contract.Usage;
import dev.rallish.fuzz.Input;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Consumer;

public final class TerminalProperties {
  private TerminalProperties() {}

  public static void nothingActsOnTheTerminal(Input input) {
    String text = input.text();
    String shown =
        printed(
            printer -> {
              printer.plain(text);
              printer.hint(text);
              new DiffPainter(printer).write(input.bytes(), 0, input.bytes().length);
            });

    assertThat(shown.chars().filter(TerminalProperties::acts).toArray()).isEmpty();
    if (text.chars().noneMatch(TerminalProperties::acts)) {
      assertThat(shown).startsWith(text + "\n");
    }
  }

  private static boolean acts(int unit) {
    return (Character.isISOControl(unit) && unit != '\n' && unit != '\t')
        || (unit >= 0x202A && unit <= 0x202E)
        || (unit >= 0x2066 && unit <= 0x2069);
  }

  public static void aCellStaysOneCellAndNoFormula(Input input) {
    BigDecimal zero = BigDecimal.ZERO;
    var row = new CostReport.Row(input.text(), 1, Usage.NONE, zero);
    var report =
        new CostReport(
            0, zero, zero, zero, false, List.of(), CostReport.By.TASK, List.of(row), List.of());
    String csv = printed(printer -> CostOutput.csv(printer, report, false));
    String figures = ",1,0,0,0,0,0,0,false,0\n";

    assertThat(csv).endsWith(figures);
    String cell = csv.substring(csv.indexOf('\n') + 1, csv.length() - figures.length());
    assertThat(cell).matches("[^\",\n]*+|\"(?:[^\"]++|\"\")*+\"");
    String value =
        cell.startsWith("\"") ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"") : cell;
    assertThat(value)
        .doesNotContainPattern("\\A\\s*[=+@-]")
        .isIn(Printer.sanitize(input.text()), "'" + Printer.sanitize(input.text()));
  }

  private static String printed(Consumer<Printer> print) {
    var bytes = new ByteArrayOutputStream();
    print.accept(new Printer(new PrintStream(bytes, true, UTF_8), false, "rallish"));
    return bytes.toString(UTF_8);
  }
}
