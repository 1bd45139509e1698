package dev.rallish.repo.board.rules;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.rallish.contract.TaskState;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One line of a board. Git merges boards by keeping the lines of both sides, so no change may
 * depend on its position in the file. Each change writes one slot of one task. If two changes write
 * the same slot, the later one wins.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
@JsonInclude(JsonInclude.Include.NON_NULL)
public sealed interface Change {
  Instant at();

  /** The task's id. */
  String id();

  /** Creates a task. Later changes can add and remove labels and dependencies. */
  @JsonTypeName("created")
  record Created(
      Instant at,
      String id,
      String title,
      @Nullable String body,
      @Nullable String epic,
      @Nullable Boolean isEpic,
      @Nullable Integer priority,
      @Nullable String assignee,
      @Nullable String test,
      @Nullable Boolean human,
      @Nullable List<String> labels,
      @Nullable List<String> dependsOn)
      implements Change {
    public Created {
      check(at, id);
      require(title, "title");
      labels = labels == null || labels.isEmpty() ? null : List.copyOf(labels);
      dependsOn = dependsOn == null || dependsOn.isEmpty() ? null : List.copyOf(dependsOn);
    }
  }

  /** Sets the fields that are not null. An empty text clears a field. */
  @JsonTypeName("edited")
  record Edited(
      Instant at,
      String id,
      @Nullable String title,
      @Nullable String body,
      @Nullable String epic,
      @Nullable Integer priority,
      @Nullable String assignee,
      @Nullable String test,
      @Nullable Boolean human)
      implements Change {
    public Edited {
      check(at, id);
    }
  }

  /**
   * Replaces the task's own state. Pending and ready both mean open: the task's dependencies decide
   * which applies.
   *
   * @param by who moved the task. While it is under way, this is who has claimed it
   * @param note the output if the task is done or in review, and otherwise the reason
   * @param run the run that has claimed the task
   * @param reopened how often the task has been reopened. A move that finishes the task wins over
   *     every move that was made without knowing about it, even a later one
   */
  @JsonTypeName("moved")
  record Moved(
      Instant at,
      String id,
      TaskState state,
      @Nullable String by,
      @Nullable String note,
      @Nullable String session,
      @Nullable String run,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) int reworks,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) int reopened)
      implements Change {
    public Moved {
      check(at, id);
      require(state, "state");
    }
  }

  /** Adds or removes a dependency. */
  @JsonTypeName("linked")
  record Linked(
      Instant at,
      String id,
      String on,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean removed)
      implements Change {
    public Linked {
      check(at, id);
      require(on, "on");
    }
  }

  @JsonTypeName("labeled")
  record Labeled(
      Instant at,
      String id,
      String label,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean removed)
      implements Change {
    public Labeled {
      check(at, id);
      require(label, "label");
    }
  }

  @JsonTypeName("commented")
  record Commented(Instant at, String id, String by, String text) implements Change {
    public Commented {
      check(at, id);
      require(by, "by");
      require(text, "text");
    }
  }

  private static void check(Instant at, String id) {
    require(at, "at");
    require(id, "id");
    if (!TaskFields.validId(id)) {
      throw new IllegalArgumentException("its id is not letters, digits, dots and hyphens");
    }
  }

  private static void require(@Nullable Object value, String key) {
    if (value == null) {
      throw new IllegalArgumentException("it has no \"" + key + "\"");
    }
  }
}
