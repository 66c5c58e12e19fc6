package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.RecentLoads;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.ComputedValues;
import io.github.rowsieve.hibernate.internal.judge.HiddenElements;
import io.github.rowsieve.hibernate.internal.judge.ManagedRows;
import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.result.ForbiddenManagedObjects;
import io.github.rowsieve.hibernate.internal.result.ForbiddenReferences;
import io.github.rowsieve.hibernate.internal.scope.Scopes;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import java.util.Collections;
import java.util.List;
import org.hibernate.Hibernate;
import org.hibernate.LockMode;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.event.spi.InitializeCollectionEvent;
import org.hibernate.event.spi.InitializeCollectionEventListener;
import org.hibernate.event.spi.LoadEvent;
import org.hibernate.event.spi.LockEvent;
import org.hibernate.event.spi.LockEventListener;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Hibernate's load listener with the checks on managed rows, and the same for locks and value
 * collections.
 */
public final class ReadListener extends StandardListeners.Load
    implements LockEventListener, InitializeCollectionEventListener {
  private final Guard guard;

  public ReadListener(Guard guard) {
    this.guard = guard;
  }

  @Override
  @SuppressWarnings("removal") // The event has its lock mode only in LockOptions.
  public void onLoad(LoadEvent event, LoadType type) {
    EntityPersister entity = entityOf(event);
    if (entity != null && !guard.sqlInReads().readBy(entity.getRootEntityName()).isEmpty()) {
      requireAccessForSql(entity, type, SessionAccess.of(event.getSession()));
    }
    if (!guard.sqlInReads().pieces().isEmpty() || !guard.masks().isEmpty()) {
      ComputedValues.refresh(SessionAccess.of(event.getSession()));
    }
    History history = entity == null ? null : guard.tables().histories().of(entity);
    if (history != null && !Scopes.current().recordsHistory()) {
      requireUnrestricted(history, SessionAccess.of(event.getSession()));
    }
    if (entity == null || !guard.guards(entity)) {
      super.onLoad(event, type);
      return;
    }
    SessionAccess session = SessionAccess.of(event.getSession());
    if (type == INTERNAL_LOAD_LAZY
        || type == INTERNAL_LOAD_EAGER
        || type == INTERNAL_LOAD_NULLABLE) {
      loadReference(event, type, entity, session);

      event.setResult(ForbiddenManagedObjects.proxyIfForbidden(event.getResult(), session));
      return;
    }
    PersistenceContext context = event.getSession().getPersistenceContextInternal();
    int managedBefore = context.getNumberOfManagedEntities();
    super.onLoad(event, type);
    Object result = event.getResult();
    if (result == null || !Hibernate.isInitialized(result)) {
      return;
    }
    EntityEntry entry = context.getEntry(Hibernate.unproxy(result));
    if (entry != null
        && !ManagedRows.of(session).wasLoadedForAnother(entry)
        && context.getNumberOfManagedEntities() > managedBefore) {
      ManagedRows.of(session).confirm(entry.getEntityKey());
    } else {
      ManagedRows.of(session)
          .recheckObjects(
              List.of(result), event.getLockOptions().getLockMode().greaterThan(LockMode.READ));
    }
  }

  /** The object may be in the session, with what its SQL has read for someone else. */
  private void requireAccessForSql(EntityPersister entity, LoadType type, SessionAccess session) {
    if (type == GET && session.authority().isNobody()) {
      guard
          .sqlInReads()
          .readBy(entity.getRootEntityName())
          .forEach(
              read ->
                  session
                      .refusals()
                      .requireGrant(guard.model().wholeObject(read), session.authority()));
    }
  }

  /**
   * Envers reads its entities by queries. A load by id could find one in the session, with no
   * statement.
   */
  private void requireUnrestricted(History history, SessionAccess session) {
    for (History.Subject subject : history.subjects()) {
      session
          .refusals()
          .requireUnrestricted(
              Denial.UNSUPPORTED,
              "loading its history other than by a query",
              guard.wholeObject(subject.entity()),
              session.authority());
    }
  }

  /** An eager reference to a forbidden row becomes a lazy one, so that its owner loads. */
  private void loadReference(
      LoadEvent event, LoadType type, EntityPersister entity, SessionAccess session) {
    if (type == INTERNAL_LOAD_LAZY) {
      super.onLoad(event, type);
      return;
    }
    try {
      session
          .refusals()
          .expecting(
              () -> {
                super.onLoad(event, type);
                return true;
              });
    } catch (AccessViolationException forbidden) {
      EntityKey key = event.getSession().generateEntityKey(event.getEntityId(), entity);
      if (event.getSession().getPersistenceContextInternal().getEntity(key) != null) {
        throw session.refusals().told(forbidden);
      }
      event.setResult(ForbiddenReferences.to(key.getPersister(), key.getIdentifier(), session));
    }
  }

  @Override
  public void onLock(LockEvent event) {
    ManagedRows.of(SessionAccess.of(event.getSession()))
        .recheckObjects(Collections.singletonList(event.getObject()), true);
  }

  @Override
  public void onInitializeCollection(InitializeCollectionEvent event) {
    CollectionEntry entry =
        event
            .getSession()
            .getPersistenceContextInternal()
            .getCollectionEntry(event.getCollection());
    CollectionPersister persister = entry == null ? null : entry.getLoadedPersister();
    if (persister != null) {
      noteLoad(persister, event.getCollection(), SessionAccess.of(event.getSession()));
    }
    if (persister != null && event.getSession().getPersistenceContextInternal().isLoadFinished()) {
      checkOwner(persister, event.getCollection(), SessionAccess.of(event.getSession()));
    }
  }

  /**
   * In a batch, Hibernate leaves other collections empty with no sign, if a rule hides all they
   * hold.
   */
  private static void noteLoad(
      CollectionPersister persister, PersistentCollection<?> collection, SessionAccess session) {
    RecentLoads recent = session.recentLoads();
    if (recent == null) {
      return;
    }
    recent.addCollection(collection);
    LoadQueryInfluencers fetching = session.session().getLoadQueryInfluencers();
    if ((fetching.effectivelyBatchLoadable(persister)
            || fetching.effectiveSubselectFetchEnabled(persister))
        && new HiddenElements(session).areRuled(persister, session.authority())) {
      recent.missSome();
    }
  }

  /** A collection of values is a field of its owner, so loading it later reads the owner. */
  static void checkOwner(
      CollectionPersister persister,
      @Nullable PersistentCollection<?> collection,
      SessionAccess session) {
    EntityEntry owner =
        collection == null || collection.getOwner() == null
            ? null
            : session.session().getPersistenceContextInternal().getEntry(collection.getOwner());
    if (owner != null
        && !(persister.getAttributeMapping().getElementDescriptor()
            instanceof EntityValuedModelPart)
        && !session.activity().isInFlush()) {
      ManagedRows.of(session).recheckManaged(List.of(owner.getEntityKey()), false);
    }
  }
}
