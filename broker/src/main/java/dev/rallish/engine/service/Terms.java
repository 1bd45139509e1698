package dev.rallish.engine.service;

import dev.rallish.adapters.process.Executables;
import dev.rallish.contract.Budget;
import dev.rallish.engine.session.Rules;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.workspace.TestCommands;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a request for a session comes to, once it has been checked.
 *
 * @param guessTests whether the test command is still to be found in the work folder
 */
public record Terms(
    String preset, Rules rules, boolean guessTests, Budget budget, List<String> notices) {

  /** The test command that a session in this folder would have. */
  public Optional<String> testCommand(Path folder, Environment environment) {
    return guessTests ? guess(folder, environment) : Optional.ofNullable(rules.testCommand());
  }

  public static Optional<String> guess(Path folder, Environment environment) {
    return TestCommands.detect(
        folder, program -> Executables.find(program, environment.basics(), folder).isPresent());
  }
}
