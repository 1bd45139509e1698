package dev.rallish.cli.command.board;

import dev.rallish.cli.client.BoardClient;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.RepoAction;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.service.TextLimits;
import dev.rallish.repo.board.rules.TaskFields;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A command about the board of a repository. */
abstract class BoardAction extends RepoAction {

  final BoardClient board(CommandContext context) throws IOException {
    return context.broker().board(folder(context));
  }

  /** The name that was given, or else the agent's role, or else the user's login. */
  static String name(CommandContext context, @Nullable String typed) {
    Map<String, String> environment = context.invocation().environment();
    return typed != null
        ? typed
        : Stream.of("RALLISH_ROLE", "USER")
            .map(variable -> environment.getOrDefault(variable, ""))
            .filter(value -> !value.isBlank())
            .findFirst()
            .orElseGet(() -> System.getProperty("user.name"));
  }

  /** The session that was given, or else the one whose agent runs this command. */
  static @Nullable String session(CommandContext context, @Nullable String typed)
      throws IOException {
    String own = context.invocation().environment().getOrDefault("RALLISH_SESSION", "");
    return typed != null ? context.broker().session(typed).id() : own.isEmpty() ? null : own;
  }

  static @Nullable String text(CommandContext context, @Nullable String typed) throws IOException {
    return typed == null ? null : context.text(typed, TaskFields.MAX_TEXT_CHARS);
  }

  /** Reads the JSON on stdin. */
  static String stdin(CommandContext context, String missing, String hint) throws IOException {
    String json =
        context.invocation().streams().inIsTerminal()
            ? ""
            : context.read("-", TextLimits.MAX_REQUEST_BYTES);
    if (json.isBlank()) {
      throw Refusal.invalid(missing, hint);
    }
    return json;
  }
}
