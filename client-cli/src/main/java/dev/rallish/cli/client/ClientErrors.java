package dev.rallish.cli.client;

import static java.util.Objects.requireNonNull;

import dev.rallish.contract.Refusal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.util.regex.Pattern;

/** Turns a client's exceptions into error messages. */
public final class ClientErrors {
  private static final Pattern SANDBOXED = Pattern.compile("(?i)read-only|not permitted");

  private ClientErrors() {}

  public static Refusal refusalOf(Exception e) {
    return switch (e) {
      case Refusal refusal -> refusal;
      case UncheckedIOException unchecked -> refusalOf(requireNonNull(unchecked.getCause()));
      case InvalidPathException path ->
          Refusal.invalid(
              "a path is not valid: " + path.getReason(), "Check the paths that you gave.");
      case FileSystemException file ->
          Refusal.failed(
              "cannot use "
                  + file.getFile()
                  + (file.getReason() == null ? "" : ": " + file.getReason()),
              SANDBOXED.matcher(String.valueOf(file.getReason())).find()
                  ? "An agent in a sandbox should use rallish's MCP tools, which you register with: rallish add mcp"
                  : "Check that you can write to it and to its folder.");
      case IOException io ->
          Refusal.failed(
              "lost the daemon: " + io.getMessage(),
              "Try again. If it happens again, look at daemon.log in RALLISH_HOME.");
      default ->
          Refusal.failed(
              "internal error in rallish: " + e,
              "Please report it, with the command that you ran.");
    };
  }
}
