package dev.rallish.engine.session;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a session inherits when it continues earlier work, as a fork does.
 *
 * @param session null if it is not known which session did that work
 * @param base the tree that the first session started from, so that a review covers all the work
 */
public record Origin(
    @Nullable String session,
    int turn,
    String base,
    @Nullable String changedBy,
    String scratch,
    List<String> remarks) {

  /** For a session with these roles, which may differ from the roles that did the work. */
  public Origin among(List<String> roles) {
    return changedBy == null || roles.contains(changedBy)
        ? this
        : new Origin(session, turn, base, null, scratch, remarks);
  }
}
