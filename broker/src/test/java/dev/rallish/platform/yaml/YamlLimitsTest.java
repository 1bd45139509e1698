package dev.rallish.platform.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rallish.contract.Refusal;
import org.junit.jupiter.api.Test;

class YamlLimitsTest {
  private static final String TOO_DEEP = "nested more than 32 levels deep";
  private static final String TOO_LARGE = "aliases expand to more than 1 MB";

  private static String nested(int depth, String inside) {
    return "[".repeat(depth) + inside + "]".repeat(depth);
  }

  private static void assertRefused(String text, int line, String cause, String hint) {
    Refusal refusal = catchThrowableOfType(Refusal.class, () -> Yaml.parse("my.yaml", text));

    assertThat(refusal).hasMessage("my.yaml:" + line + ": " + cause);
    assertThat(refusal.hint()).contains(hint);
  }

  @Test
  void thirtyTwoLevelsAreReadAndOneMoreIsNot() {
    assertThat(Yaml.parse("my.yaml", nested(32, "x"))).isPresent();
    assertRefused("\n" + nested(33, "x"), 2, TOO_DEEP, "plain keys");
    assertRefused("- ".repeat(50_000), 1, TOO_DEEP, "plain keys");
  }

  @Test
  void anAliasIsAsDeepAsItsValue() {
    String anchor = "- &a " + nested(16, "x") + "\n- ";

    assertThat(Yaml.parse("my.yaml", anchor + nested(15, "*a"))).isPresent();
    assertRefused(anchor + nested(16, "*a"), 2, TOO_DEEP, "plain keys");
  }

  @Test
  void aliasesOfATextAddUpToOneMegabyte() {
    String atTheLimit = "- &a " + "x".repeat(1_023) + "\n" + "- *a\n".repeat(1_024);

    assertThat(Yaml.parse("my.yaml", atTheLimit).orElseThrow().list().getLast().text())
        .hasSize(1_023);
    assertRefused(atTheLimit + "- *a\n", 1_026, TOO_LARGE, "fewer aliases");
  }

  @Test
  void aliasesOfAliasesMultiplyEvenIfTheyAreEmpty() {
    var text = new StringBuilder("- &a0 []\n");
    for (int level = 1; level < 10; level++) {
      text.append("- &a%d [%s]\n".formatted(level, ("*a" + (level - 1) + ", ").repeat(10)));
    }

    assertRefused(text.toString(), 7, TOO_LARGE, "fewer aliases");
  }

  @Test
  void anAliasInsideItsOwnAnchorIsRefused() {
    assertRefused("a: &a\n  b: *a", 2, TOO_LARGE, "its own anchor");
  }

  @Test
  void manySmallAliasesAreRead() {
    assertThat(Yaml.parse("my.yaml", "- &a [x]\n" + "- *a\n".repeat(99)).orElseThrow().list())
        .hasSize(100);
  }
}
