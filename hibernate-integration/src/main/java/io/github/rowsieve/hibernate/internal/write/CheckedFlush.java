package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import org.hibernate.event.internal.DefaultAutoFlushEventListener;
import org.hibernate.event.internal.DefaultFlushEventListener;
import org.hibernate.event.spi.AutoFlushEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.FlushEvent;

/** Hibernate's flush, with the checks around its writes. */
public final class CheckedFlush extends DefaultFlushEventListener {

  @Override
  public void onFlush(FlushEvent event) {
    SessionGuard.of(event.getSession()).loan().refuse();
    SessionGuard.of(event.getSession()).writes().flush(() -> super.onFlush(event));
  }

  @Override
  protected void performExecutions(EventSource session) {
    SessionGuard.of(session).writes().execute(() -> super.performExecutions(session));
  }

  /** The same for the flush that precedes a query. */
  public static final class Automatic extends DefaultAutoFlushEventListener {

    @Override
    public void onAutoFlush(AutoFlushEvent event) {
      SessionGuard session = SessionGuard.of(event.getSession());
      if (!session.loan().isToCaller() && session.rehearsal() == null) {
        session.writes().flush(() -> super.onAutoFlush(event));
      }
    }

    @Override
    protected void performExecutions(EventSource session) {
      SessionGuard.of(session).writes().execute(() -> super.performExecutions(session));
    }
  }
}
