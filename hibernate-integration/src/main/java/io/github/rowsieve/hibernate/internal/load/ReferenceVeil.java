package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.session.Guard;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.event.spi.PostLoadEvent;
import org.hibernate.event.spi.PostLoadEventListener;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ManagedMappingType;

/**
 * Keeps a newly loaded owner from leading to a forbidden object that is in the session because a
 * privileged block, or an earlier user, loaded it. The owner gets a proxy that throws when read.
 */
public final class ReferenceVeil implements PostLoadEventListener {
  private final Guard guard;

  public ReferenceVeil(Guard guard) {
    this.guard = guard;
  }

  @Override
  public void onPostLoad(PostLoadEvent event) {
    SessionGuard session = SessionGuard.of(event.getSession());
    if (session.reads().holdsRowsOfOthers()) {
      veil(event.getEntity(), event.getPersister(), session);
    }
  }

  private void veil(Object holder, ManagedMappingType type, SessionGuard session) {
    type.forEachAttributeMapping(
        attribute -> {
          boolean reference =
              attribute instanceof EntityValuedModelPart toOne
                  && guard.guards(toOne.getEntityMappingType());
          Object value =
              reference || attribute instanceof EmbeddableValuedModelPart
                  ? attribute.getValue(holder)
                  : null;
          if (value == null || value == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
            return;
          }
          if (attribute instanceof EmbeddableValuedModelPart embedded) {
            veil(value, embedded.getEmbeddableTypeDescriptor(), session);
          } else if (Hibernate.isInitialized(value)) {
            EntityEntry target =
                session
                    .session()
                    .getPersistenceContextInternal()
                    .getEntry(Hibernate.unproxy(value));
            if (target != null
                && target.getPersister().hasProxy()
                && !holder.getClass().isRecord()
                && session.reads().isOthersAndForbidden(target)) {
              attribute.setValue(
                  holder, target.getPersister().createProxy(target.getId(), session.session()));
            }
          }
        });
  }
}
