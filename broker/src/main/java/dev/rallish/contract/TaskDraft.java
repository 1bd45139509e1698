package dev.rallish.contract;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A task to add. With {@code tasks} it is an epic.
 *
 * @param key the name that other tasks in the same request use for this task. It is not stored
 * @param after the ids or keys of the tasks that it depends on
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record TaskDraft(
    @JsonAlias("id") @Nullable String key,
    @Nullable String title,
    @Nullable String body,
    @Nullable String epic,
    @Nullable Boolean isEpic,
    @JsonAlias("depends_on") @Nullable List<String> after,
    @Nullable Integer priority,
    @Nullable List<String> labels,
    @Nullable String assignee,
    @Nullable String test,
    @Nullable Boolean human,
    @Nullable List<TaskDraft> tasks) {}
