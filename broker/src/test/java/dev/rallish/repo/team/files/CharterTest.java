package dev.rallish.repo.team.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CharterTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "- **Deny:** shell:git push, web",
        "- **Deny:**\n  - shell:git push\n  - `web`",
        "- **Deny:** shell:git push\n- **Deny:** web",
        "### Deny\n- shell:git push\n- web\n\n### More",
        "| Key | Value |\n|-|-|\n| Deny | shell:git push, web |\n"
      })
  void aRuleIsReadInAnyLayout(String written) {
    var charter =
        new Charter(Path.of("c.md"), "## Tools\n" + written + "\n- **Permissions:** **edit**\n");

    assertThat(charter.rules("Deny")).containsExactly("shell:git push", "web");
    assertThat(charter.permissions()).contains("edit");
  }
}
