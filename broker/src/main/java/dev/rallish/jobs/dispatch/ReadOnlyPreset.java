package dev.rallish.jobs.dispatch;

import dev.rallish.contract.Budget;
import dev.rallish.contract.Refusal;
import dev.rallish.engine.preset.Preset;
import dev.rallish.engine.session.Role;
import dev.rallish.engine.session.Rules;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns any preset into one that reviews a pull request. */
final class ReadOnlyPreset {
  private ReadOnlyPreset() {}

  /** The preset's reviewers, or else its first role, for one turn each. They may only read. */
  static Preset of(Preset preset, @Nullable Path fork) {
    List<Role> reviewers = preset.roles().stream().filter(Role::reviews).toList();
    List<Role> roles =
        (reviewers.isEmpty() ? List.of(preset.roles().getFirst()) : reviewers)
            .stream().map(ReadOnlyPreset::reader).toList();
    for (Role role : roles) {
      for (String word : role.command()) {
        if (fork != null
            && word.matches("[^/\\x00][^\\x00]{0,200}")
            && Files.isRegularFile(fork.resolve(word))) {
          throw new Refusal(
              Refusal.Kind.FORBIDDEN,
              "the command of " + role.id() + " would run the fork's own " + word,
              "Give its absolute path in the preset, or add --run-fork.");
        }
      }
    }
    return new Preset(
        preset.name(),
        preset.description(),
        roles,
        Rules.ONE_ROUND,
        new Budget((long) roles.size(), null, null, null, null).over(preset.budget()));
  }

  private static Role reader(Role role) {
    var reach =
        new Role.Reach(
            Role.Permissions.READ,
            false,
            List.of(),
            new Role.Tools(List.of(), role.reach().tools().deny(), List.of()));
    return new Role(
        role.id(),
        role.engine(),
        role.fallback(),
        role.prompt(),
        role.reviews(),
        role.context(),
        reach,
        role.env(),
        role.args(),
        role.command(),
        role.url(),
        role.post());
  }
}
