package dev.rallish.adapters.acp;

import dev.rallish.adapters.ToolPolicy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * How one CLI speaks ACP.
 *
 * @param command empty if the role gives the command
 * @param prefixes the prefixes of the environment variables that it reads
 * @param asksAbout the kinds of tool for which it was seen to ask first, so that a policy can be
 *     enforced
 * @param unasked the commands that it runs without asking anyway
 * @param variables set unless the user has set them
 */
public record Vendor(
    String name,
    List<String> command,
    String install,
    String signIn,
    List<String> prefixes,
    Counting counting,
    Set<ToolPolicy.Kind> asksAbout,
    List<String> unasked,
    Map<String, String> variables) {
  private static final Set<ToolPolicy.Kind> SHELL_AND_EDIT =
      Set.of(ToolPolicy.Kind.SHELL, ToolPolicy.Kind.EDIT);

  /** What the usage at the end of a prompt covers. */
  public enum Counting {
    /** The turn. Its input includes what was read from the cache. */
    TURN,
    /** All turns of the process. Its input includes the cache too. */
    PROCESS,
    /** The turn's last model call only. */
    LAST_CALL,
    /** Not known, so it is only a lower bound for the estimate. */
    UNKNOWN
  }

  public static final List<Vendor> CLIS =
      List.of(
          new Vendor(
              "gemini",
              List.of("gemini", "--acp", "--skip-trust"),
              "npm install -g @google/gemini-cli",
              "Sign in by running `gemini`, or check GEMINI_API_KEY.",
              List.of("GEMINI_", "GOOGLE_"),
              Counting.TURN,
              SHELL_AND_EDIT,
              List.of(
                  ("base64,cat,cd,cut,echo,expr,false,find,git branch,git diff,git log,git show,git status,grep,head,id,ls,nl,"
                          + "numfmt,paste,pwd,rev,sed,seq,stat,tac,tail,tr,true,uname,uniq,wc,which,whoami")
                      .split(",")),
              Map.of()),
          // In a git repository, it edits without asking.
          new Vendor(
              "kimi",
              List.of("kimi", "acp"),
              "npm install -g @moonshot-ai/kimi-code",
              "Sign in with `kimi login`, or check its key.",
              List.of("KIMI_", "MOONSHOT_"),
              Counting.UNKNOWN,
              Set.of(ToolPolicy.Kind.SHELL),
              List.of(),
              Map.of()),
          // By default, it runs every tool without asking.
          new Vendor(
              "opencode",
              List.of("opencode", "acp"),
              "npm install -g opencode-ai",
              "Sign in with `opencode auth login`, or name its provider's key in the role's env.",
              List.of("OPENCODE_"),
              Counting.LAST_CALL,
              SHELL_AND_EDIT,
              List.of(),
              Map.of(
                  "OPENCODE_PERMISSION",
                  "{\"bash\":\"ask\",\"edit\":\"ask\",\"webfetch\":\"ask\",\"websearch\":\"ask\"}")),
          new Vendor(
              "copilot",
              List.of("copilot", "--acp"),
              "npm install -g @github/copilot",
              "Sign in with `copilot login`, or check its provider's key.",
              List.of("COPILOT_"),
              Counting.PROCESS,
              SHELL_AND_EDIT,
              List.of(),
              Map.of()),
          new Vendor(
              "cursor",
              List.of("cursor-agent", "--trust", "acp"),
              "see cursor.com/cli",
              "Sign in with `cursor-agent login`, or check CURSOR_API_KEY.",
              List.of("CURSOR_"),
              Counting.UNKNOWN,
              Set.of(),
              List.of(),
              Map.of()));

  /** Any other agent. */
  public static final Vendor ANY =
      new Vendor(
          "acp",
          List.of(),
          "",
          "Sign in with the agent's own command, or name its key in the role's env.",
          List.of(),
          Counting.UNKNOWN,
          Set.of(),
          List.of(),
          Map.of());

  /** The model named in the environment, for a CLI that does not report its model. */
  Optional<String> modelIn(Map<String, String> environment) {
    return prefixes.stream()
        .flatMap(prefix -> Stream.of(prefix + "MODEL", prefix + "MODEL_NAME"))
        .map(environment::get)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
