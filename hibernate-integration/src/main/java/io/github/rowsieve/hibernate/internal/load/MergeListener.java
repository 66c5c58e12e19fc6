package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.Guard;
import org.hibernate.event.internal.DefaultMergeEventListener;
import org.hibernate.event.spi.EventSource;
import org.hibernate.event.spi.MergeContext;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;

/**
 * Hibernate's merge, made to cope with an inverse one-to-one that leads to a forbidden row. To copy
 * such a reference Hibernate would read it; here it is matched by id beforehand.
 */
public final class MergeListener extends DefaultMergeEventListener {
  private final Guard guard;

  public MergeListener(Guard guard) {
    this.guard = guard;
  }

  @Override
  protected void cascadeOnMerge(
      EventSource session, EntityPersister persister, Object detached, MergeContext copies) {
    super.cascadeOnMerge(session, persister, detached, copies);
    persister.forEachAttributeMapping(
        attribute -> {
          if (attribute instanceof EntityAssociationMapping toOne
              && guard.guards(toOne.getAssociatedEntityMappingType())
              && !Model.holdsTargetId(attribute)) {
            Object reference = attribute.getValue(detached);
            LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
            if (proxy != null
                && proxy.isUninitialized()
                && proxy.getSession() != session
                && !copies.containsKey(reference)) {
              copies.put(
                  reference,
                  session.internalLoad(
                      proxy.getEntityName(), proxy.getInternalIdentifier(), false, false));
            }
          }
        });
  }
}
