package io.github.rowsieve.hibernate.internal.session;

import org.hibernate.SessionEventListener;
import org.hibernate.procedure.ProcedureCall;

/** Follows a session's life, and catches stored procedures, which pass no other hook. */
@SuppressWarnings("serial") // Hibernate does not serialize a session's listeners.
final class SessionEvents implements SessionEventListener {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);
  private static final int FRAMES_TO_CALLER = 10;

  private final SessionGuard session;

  SessionEvents(SessionGuard session) {
    this.session = session;
  }

  @Override
  public void jdbcPrepareStatementStart() {
    // Walking the stack takes as long as a simple statement, so known ones skip it.
    if (!session.takeExpectedStatement()
        && !session.writes().isWritingRow()
        && STACK.walk(
            frames ->
                frames
                    .limit(FRAMES_TO_CALLER)
                    .anyMatch(
                        frame ->
                            ProcedureCall.class.isAssignableFrom(frame.getDeclaringClass())))) {
      session.refusals().requireUncheckedSql("a stored procedure", false);
    }
  }

  @Override
  public void transactionCompletion(boolean successful) {
    session.writes().transactionEnded();
    session.invalidation().transactionEnded();
    session.reads().distrustManaged();
  }

  @Override
  public void end() {
    session.ended();
  }
}
