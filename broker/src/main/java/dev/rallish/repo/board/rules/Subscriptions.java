package dev.rallish.repo.board.rules;

import static java.util.Comparator.comparing;

import dev.rallish.contract.InboxItem;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides who receives a task's comments. Names are compared ignoring case. */
public final class Subscriptions {
  static final String EVERYBODY = "all";

  /** Does not match the at sign of an email address, or a full stop after a name. */
  private static final Pattern MENTION =
      Pattern.compile(
          "(?<![\\p{L}\\p{N}_@/.])@([\\p{L}\\p{N}_]++(?:[.@/-][\\p{L}\\p{N}_]++){0,8})");

  private Subscriptions() {}

  /** Everybody who is assigned, has claimed the task, has commented or was mentioned. */
  static List<String> subscribers(Task task) {
    if (task.comments().isEmpty() && task.assignee() == null && task.claimedBy() == null) {
      return List.of();
    }
    var names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    names.addAll(owners(task));
    for (Change.Commented comment : task.comments()) {
      names.add(comment.by());
      names.addAll(mentions(comment));
    }
    names.remove(EVERYBODY);
    return List.copyOf(names);
  }

  /** The comments that others wrote on each task since this name subscribed to it, oldest first. */
  public static List<InboxItem> inbox(Board board, String name) {
    var items = new ArrayList<InboxItem>();
    for (Task task : board.tasks()) {
      boolean subscribed = owners(task).stream().anyMatch(name::equalsIgnoreCase);
      for (Change.Commented comment : task.comments()) {
        List<String> mentions = mentions(comment);
        boolean own = comment.by().equalsIgnoreCase(name);
        boolean named = mentions.stream().anyMatch(name::equalsIgnoreCase);
        boolean mentioned = named || mentions.stream().anyMatch(EVERYBODY::equalsIgnoreCase);
        subscribed |= own || named;
        if (!own && (subscribed || mentioned)) {
          items.add(
              new InboxItem(
                  task.id(), task.title(), comment.by(), comment.text(), comment.at(), mentioned));
        }
      }
    }
    items.sort(comparing(InboxItem::at));
    return items;
  }

  private static List<String> owners(Task task) {
    return Stream.concat(Stream.ofNullable(task.assignee()), Stream.ofNullable(task.claimedBy()))
        .toList();
  }

  private static List<String> mentions(Change.Commented comment) {
    return MENTION.matcher(comment.text()).results().map(found -> found.group(1)).toList();
  }
}
