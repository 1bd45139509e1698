package dev.rallish.engine.session;

import java.util.List;
import java.util.stream.Stream;

/**
 * Whose work is under review, and who may no longer change it. Both are members' names, or the ids
 * of roles without one.
 */
public record Lockout(List<String> authors, List<String> barred) {
  static final Lockout NONE = new Lockout(List.of(), List.of());

  /** A member who also reviews may still review. */
  boolean locksOut(Role role) {
    return role.doesWork() && barred.contains(role.displayName());
  }

  Lockout writtenBy(Role role) {
    return role.doesWork()
        ? new Lockout(union(authors, List.of(role.displayName())), barred)
        : this;
  }

  Lockout rejected() {
    return new Lockout(List.of(), union(barred, authors));
  }

  private static List<String> union(List<String> some, List<String> more) {
    return Stream.concat(some.stream(), more.stream()).distinct().toList();
  }
}
