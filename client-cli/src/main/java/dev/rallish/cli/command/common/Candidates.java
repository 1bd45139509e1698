package dev.rallish.cli.command.common;

import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.daemon.setup.Host;
import dev.rallish.daemon.setup.Skills;
import dev.rallish.engine.preset.Presets;
import dev.rallish.platform.config.Setting;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The words that a shell completes. */
public abstract class Candidates implements Iterable<String> {
  private final List<String> words;

  private Candidates(Stream<String> words) {
    this.words = words.toList();
  }

  @Override
  public final Iterator<String> iterator() {
    return words.iterator();
  }

  public static final class Keys extends Candidates {
    Keys() {
      super(Setting.ALL.stream().map(Setting::key));
    }
  }

  public static final class Targets extends Candidates {
    Targets() {
      super(Skills.targets().stream());
    }
  }

  public static final class BuiltIns extends Candidates {
    BuiltIns() {
      super(Presets.BUILT_IN.stream());
    }
  }

  public static final class Addons extends Candidates {
    Addons() {
      super(
          Stream.of(
                  Presets.BUILT_IN.stream(),
                  Stream.of("skill", "skill-claude", "skill-agents", "mcp"),
                  Arrays.stream(Host.values()).map(host -> "mcp-" + host.word()))
              .flatMap(each -> each));
    }
  }

  public static final class Statuses extends Candidates {
    Statuses() {
      super(Arrays.stream(Report.Status.values()).map(Json::word));
    }
  }

  public static final class Verdicts extends Candidates {
    Verdicts() {
      super(Arrays.stream(Report.Verdict.values()).map(Json::word));
    }
  }
}
