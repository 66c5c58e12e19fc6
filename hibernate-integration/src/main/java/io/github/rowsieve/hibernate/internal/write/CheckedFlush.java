package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.execution.DryRun;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import org.hibernate.event.spi.AutoFlushEvent;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.FlushEvent;

/** Hibernate's flush, with the checks around its writes. */
public final class CheckedFlush extends StandardListeners.Flush {
  @Override
  public void onFlush(FlushEvent event) {
    SessionAccess session = SessionAccess.of(event.getSession());
    session.borrowed().refuse();
    WriteChecks.of(session).flush(() -> super.onFlush(event));
  }

  @Override
  protected void write(EventSource session, Runnable writes) {
    WriteChecks.of(SessionAccess.of(session)).execute(writes);
  }

  /** The same for the flush that precedes a query. */
  public static final class Automatic extends StandardListeners.AutoFlush {
    @Override
    public void onAutoFlush(AutoFlushEvent event) {
      SessionAccess session = SessionAccess.of(event.getSession());
      if (!session.borrowed().isByCaller() && DryRun.in(session) == null) {
        WriteChecks.of(session).flush(() -> super.onAutoFlush(event));
      }
    }

    @Override
    protected void write(EventSource session, Runnable writes) {
      WriteChecks.of(SessionAccess.of(session)).execute(writes);
    }
  }
}
