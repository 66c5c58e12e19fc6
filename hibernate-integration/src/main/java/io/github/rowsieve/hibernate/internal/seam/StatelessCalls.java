package io.github.rowsieve.hibernate.internal.seam;

import java.util.Set;
import org.hibernate.internal.StatelessSessionImpl;

/**
 * Hibernate fires no event when a stateless write fails, so only the stack tells whether one is
 * still running.
 */
public final class StatelessCalls {
  private static final Set<String> WRITES = Set.of("insert", "update", "upsert");

  private StatelessCalls() {}

  public static boolean isWriting() {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames.anyMatch(
                    frame ->
                        frame.getClassName().equals(StatelessSessionImpl.class.getName())
                            && WRITES.contains(frame.getMethodName())));
  }
}
