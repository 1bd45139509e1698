package dev.rallish.cli.command.common;

import dev.rallish.contract.Json;
import dev.rallish.contract.Report;
import dev.rallish.daemon.setup.CodingTool;
import dev.rallish.daemon.setup.SkillInstaller;
import dev.rallish.engine.preset.Presets;
import dev.rallish.platform.config.Setting;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The words that a shell completes. */
public abstract class CompletionCandidates implements Iterable<String> {
  private final List<String> words;

  private CompletionCandidates(Stream<String> words) {
    this.words = words.toList();
  }

  @Override
  public final Iterator<String> iterator() {
    return words.iterator();
  }

  public static final class Keys extends CompletionCandidates {
    Keys() {
      super(Setting.ALL.stream().map(Setting::key));
    }
  }

  public static final class Targets extends CompletionCandidates {
    Targets() {
      super(SkillInstaller.targets().stream());
    }
  }

  public static final class BuiltIns extends CompletionCandidates {
    BuiltIns() {
      super(Presets.BUILT_IN.stream());
    }
  }

  public static final class Addons extends CompletionCandidates {
    Addons() {
      super(
          Stream.of(
                  Presets.BUILT_IN.stream(),
                  Stream.of("skill", "skill-claude", "skill-agents", "mcp"),
                  Arrays.stream(CodingTool.values()).map(tool -> "mcp-" + tool.word()))
              .flatMap(each -> each));
    }
  }

  public static final class Statuses extends CompletionCandidates {
    Statuses() {
      super(Arrays.stream(Report.Status.values()).map(Json::word));
    }
  }

  public static final class Verdicts extends CompletionCandidates {
    Verdicts() {
      super(Arrays.stream(Report.Verdict.values()).map(Json::word));
    }
  }
}
