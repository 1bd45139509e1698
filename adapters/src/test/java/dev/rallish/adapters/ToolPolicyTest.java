package dev.rallish.adapters;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ToolPolicyTest {
  private static final Access READER =
      new Access(
          Access.Level.READ,
          false,
          List.of(),
          new ToolPolicy(
              List.of("shell:git", "shell:npm test"),
              List.of("shell:git push"),
              List.of("shell:git commit", "edit")));

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      commentCharacter = '%',
      quoteCharacter = '^',
      textBlock =
          """
      git log                        # ALLOW
      npm test && git status         # ALLOW
      gitk                           # DENY
      git log; rm -rf .              # DENY
      git log $(rm answer)           # DENY
      git log > answer               # DENY
      git commit -m x                # ASK
      git commit -m x && git push    # DENY
      env A=1 /usr/bin/git  push     # DENY
      sh -c 'git "push"'             # DENY
      ^^                             # DENY
      """)
  void denyOverridesApprovalAndApprovalOverridesAllow(String command, ToolPolicy.Ruling ruling) {
    assertThat(READER.rule(ToolPolicy.Kind.SHELL, command)).isEqualTo(ruling);
  }

  @Test
  void theLevelDecidesIfNoRuleMatches() {
    var editor = new Access(Access.Level.EDIT, false, List.of());

    assertThat(
            Stream.of(ToolPolicy.Kind.values())
                .filter(kind -> editor.rule(kind, "ls") == ToolPolicy.Ruling.ALLOW))
        .containsExactly(ToolPolicy.Kind.READ, ToolPolicy.Kind.EDIT, ToolPolicy.Kind.SHELL);
    assertThat(READER.rule(ToolPolicy.Kind.EDIT, "")).isEqualTo(ToolPolicy.Ruling.ASK);
    assertThat(READER.rule(ToolPolicy.Kind.WEB, "")).isEqualTo(ToolPolicy.Ruling.DENY);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "git push>log",
        "git push</dev/null",
        "git \\\n  push",
        "git pu\\\nsh",
        "echo \\\\\ngit push"
      })
  void aRedirectionOrAContinuedLineHidesNoCommand(String command) {
    var full = new Access(Access.Level.FULL, true, List.of(), READER.tools());

    assertThat(full.rule(ToolPolicy.Kind.SHELL, command)).isEqualTo(ToolPolicy.Ruling.DENY);
  }

  @Test
  void aRuleWithAColonMustNameAWord() {
    assertThat(
            Stream.of("shell", "shell: 'git'", "shell:", "shell: ''", "shell:\\")
                .filter(ToolPolicy.RULE.asMatchPredicate()))
        .containsExactly("shell", "shell: 'git'");
  }
}
