package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionObserver;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComputedValues;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.load.LoadedCollections;
import io.github.rowsieve.hibernate.internal.mask.MaskedObjects;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.write.ChangeAuthors;

/** Passes what happens to a session on to the guards that keep state for it. */
@SuppressWarnings("serial") // Services are Serializable in name only.
final class SessionWiring implements SessionObserver {
  @Override
  public void followCascades(SessionAccess session) {
    ChangeAuthors.of(session).followCascades();
  }

  @Override
  public void attributeChanges(SessionAccess session, Authority author) {
    ChangeAuthors.of(session).attribute(author);
  }

  @Override
  public void rememberLoadedFor(SessionAccess session, Authority reader) {
    LoadedCollections.of(session).remember(reader);
    ManagedRows.of(session).remember(reader);
    ComputedValues.remember(session, reader);
    MaskedObjects.remember(session, reader);
  }

  @Override
  public void distrustManaged(SessionAccess session) {
    ManagedRows.of(session).distrustManaged();
  }

  @Override
  public void refilterCollections(SessionAccess session, Authority viewer) {
    try {
      MaskedObjects.refresh(session, viewer, ChangeAuthors.of(session)::unbooked);
    } finally {
      LoadedCollections.of(session).refilter(viewer);
    }
    ComputedValues.refreshUnlessFailed(session);
  }

  @Override
  public void transactionEnded(SessionAccess session) {
    CommitCheck.of(session).transactionEnded();
    StatelessInvalidation.transactionEnded(session);
    distrustManaged(session);
  }

  @Override
  public void sessionEnds(SessionAccess session) {
    CommitCheck.of(session).sessionEnds();
  }
}
