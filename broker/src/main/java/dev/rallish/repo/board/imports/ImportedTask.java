package dev.rallish.repo.board.imports;

import dev.rallish.contract.TaskState;
import dev.rallish.contract.TaskView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Another tool's task, filled in as its file is read. */
final class ImportedTask {
  final String id;
  final Set<String> dependsOn = new LinkedHashSet<>();
  final Set<String> labels = new LinkedHashSet<>();
  final List<TaskView.Comment> comments = new ArrayList<>();
  final Instant createdAt;
  Instant movedAt;
  String title = "";
  String body = "";
  String epic = "";
  boolean isEpic;
  @Nullable Integer priority;
  String assignee = "";
  TaskState state = TaskState.READY;
  String claimedBy = "";

  /** The reason for the task's state. */
  String reason = "";

  String output = "";

  ImportedTask(String id, Instant createdAt) {
    this.id = id;
    this.createdAt = createdAt;
    this.movedAt = createdAt;
  }
}
