package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.ComputedValues;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.StandardListeners;
import org.hibernate.Hibernate;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.event.spi.MergeEvent;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;

/**
 * Hibernate's merge, made to cope with copies that lack hidden elements or lead to forbidden rows.
 */
public final class MergeListener extends StandardListeners.Merge {
  private final Guard guard;

  public MergeListener(Guard guard) {
    this.guard = guard;
  }

  @Override
  protected void afterMerge(MergeEvent event) {
    EventSource session = event.getSession();
    Object detached = event.getEntity();
    Object target = Hibernate.unproxy(event.getResult());
    EntityPersister persister = session.getEntityPersister(event.getEntityName(), detached);
    SessionAccess guarded = SessionAccess.of(session);
    ComputedValues.forget(guarded, target);
    if (guard.masks().cover(persister)) {
      MergedMasks.of(guarded).after(target);
    }
    if (detached != target && persister.hasCollections() && guard.model().has(persister)) {
      MergedCollections.of(guarded).after(detached, target, persister);
    }
  }

  /**
   * To copy an inverse one-to-one or a reference to a unique key, Hibernate would read it; here it
   * is matched by id beforehand.
   */
  @Override
  protected void afterCascade(
      EventSource session, EntityPersister persister, Object detached, MergeContext copies) {

    Object target = Hibernate.unproxy(copies.get(detached));
    if (target != null && target != detached && guard.masks().cover(persister)) {
      MergedMasks.of(SessionAccess.of(session)).before(detached, target, persister);
    }
    if (target != null
        && target != detached
        && persister.hasCollections()
        && guard.model().has(persister)) {
      MergedCollections.of(SessionAccess.of(session)).before(detached, target, persister);
    }
    Model.leaves(persister)
        .forEach(
            attribute -> {
              if (attribute instanceof EntityAssociationMapping toOne
                  && guard.guards(toOne.getAssociatedEntityMappingType())
                  && !Model.holdsTargetId(attribute)) {
                Object reference = Model.valueOf(attribute, detached);
                LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
                if (proxy != null && proxy.isUninitialized() && !copies.containsKey(reference)) {

                  copies.put(
                      reference,
                      session.internalLoad(
                          proxy.getEntityName(), proxy.getInternalIdentifier(), false, false));
                }
              }
            });
  }
}
