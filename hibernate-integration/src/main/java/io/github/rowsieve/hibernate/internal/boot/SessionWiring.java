package io.github.rowsieve.hibernate.internal.boot;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionObserver;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.ComputedValues;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.judge.StatelessInvalidation;
import io.github.rowsieve.hibernate.internal.load.LoadedCollections;
import io.github.rowsieve.hibernate.internal.mask.MaskedObjects;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.write.ChangeAuthors;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.persister.entity.EntityPersister;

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
  public void rememberNewlyLoadedFor(SessionAccess session, Authority reader) {
    PersistenceContext context = session.session().getPersistenceContextInternal();
    RecentLoads recent = session.takeRecentLoads();
    boolean valuesDiffer;
    if (recent == null || !recent.isComplete() || ManagedRows.of(session).remembersManyGone()) {
      LoadedCollections.of(session).remember(reader);
      ManagedRows.of(session).remember(reader);
      valuesDiffer =
          Stream.of(context.reentrantSafeEntityEntries())
              .anyMatch(managed -> dependsOnReader(managed.getValue(), session.guard()));
    } else {
      List<EntityEntry> entries =
          recent.objects().stream().map(context::getEntry).filter(Objects::nonNull).toList();
      LoadedCollections.of(session).remember(reader, recent.collections());
      ManagedRows.of(session).remember(reader, entries);
      valuesDiffer =
          recent.holdsValuesForReader()
              || entries.stream().anyMatch(entry -> dependsOnReader(entry, session.guard()));
    }
    if (valuesDiffer) {
      requireNonNull(session.recentLoads()).noteValuesForReader();
      ComputedValues.remember(session, reader);
      MaskedObjects.remember(session, reader);
    }
  }

  private static boolean dependsOnReader(EntityEntry entry, Guard guard) {
    EntityPersister entity = entry.getPersister();
    Masks masks = guard.masks();
    return !guard.sqlInReads().readBy(entity.getRootEntityName()).isEmpty()
        || (!masks.isEmpty()
            && (!masks.of(entity).isEmpty()
                || !masks.formulasOf(entity).isEmpty()
                || guard.tables().histories().of(entity) != null));
  }

  @Override
  public void refilterForReader(SessionAccess session, Authority viewer) {
    RecentLoads recent = session.recentLoads();
    if (recent == null || recent.holdsValuesForReader()) {
      refilterCollections(session, viewer);
    } else {
      LoadedCollections.of(session).refilterUnsettled(viewer);
    }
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
    CommitCheck.ifUsedIn(session, CommitCheck::transactionEnded);
    StatelessInvalidation.transactionEnded(session);
    distrustManaged(session);
  }

  @Override
  public void sessionEnds(SessionAccess session) {
    CommitCheck.ifUsedIn(session, CommitCheck::sessionEnds);
  }
}
