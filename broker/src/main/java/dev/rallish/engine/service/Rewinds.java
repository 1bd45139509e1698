package dev.rallish.engine.service;

import dev.rallish.contract.Refusal;
import dev.rallish.engine.session.Event;
import dev.rallish.engine.store.SessionLog;
import dev.rallish.platform.git.UnstoredFiles;
import java.util.ArrayList;
import java.util.List;

/** A session's rewinds. Undo reverts them one by one, the latest first. */
final class Rewinds {
  private final List<Checkpoint> replaced = new ArrayList<>();
  private int count;
  private String restored = "";

  /** A tree, and the name under which it is saved. */
  record Checkpoint(String name, String tree) {}

  static Rewinds in(SessionLog log) {
    var rewinds = new Rewinds();
    log.replay(
        (_, event, _) -> {
          if (event instanceof Event.Rewound rewound) {
            rewinds.add(rewound);
          }
        });
    return rewinds;
  }

  private void add(Event.Rewound rewound) {
    if (rewound.to() != null) {
      replaced.add(new Checkpoint(nextName(), rewound.replaced()));
    } else if (!replaced.isEmpty()) {
      replaced.removeLast();
      // Work done since the rewind must be recoverable too.
      if (!UnstoredFiles.storedPartOf(rewound.replaced()).equals(restored)) {
        replaced.add(new Checkpoint(nextName(), rewound.replaced()));
      }
    }
    restored = UnstoredFiles.storedPartOf(rewound.tree());
    count++;
  }

  /** The name for the checkpoint of the files that the next rewind or undo replaces. */
  String nextName() {
    return "rewound-" + (count + 1);
  }

  boolean canUndo() {
    return !replaced.isEmpty();
  }

  Checkpoint toUndo(String sessionId) {
    if (replaced.isEmpty()) {
      throw Refusal.invalid(
          "session " + sessionId + " has no rewind to undo", "Go to a turn with --to N.");
    }
    return replaced.getLast();
  }
}
