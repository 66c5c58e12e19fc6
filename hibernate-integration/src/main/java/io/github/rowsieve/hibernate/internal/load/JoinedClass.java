package io.github.rowsieve.hibernate.internal.load;

import io.github.rowsieve.hibernate.internal.model.Forwarding;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.List;
import java.util.Map;
import org.hibernate.FetchNotFoundException;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.graph.entity.internal.EntityDelayedFetchInitializer;
import org.hibernate.sql.results.graph.entity.internal.EntityDelayedFetchInitializer.EntityDelayedFetchInitializerData;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;

/**
 * A lazy reference to a {@code @ConcreteProxy} entity takes its class from a join. Where a filter
 * has kept the row out of that, Hibernate would null the reference or fail the owner.
 */
final class JoinedClass {
  private JoinedClass() {}

  static EntityInitializer<?> keepingForbidden(EntityDelayedFetchInitializer standard) {
    Forwarding.Replacement resolveInstance =
        (arguments, original) -> {
          if (arguments.length > 1) {
            return original.get();
          }
          EntityDelayedFetchInitializerData data =
              arguments[0] instanceof RowProcessingState row
                  ? standard.getData(row)
                  : (EntityDelayedFetchInitializerData) arguments[0];
          try {
            standard.resolveInstance(data);
          } catch (FetchNotFoundException missed) {
            if (!keep(standard, data)) {
              throw missed;
            }
          }
          if (data.getState() == Initializer.State.MISSING) {
            keep(standard, data);
          }
          return null;
        };
    return Forwarding.wrap(
        EntityInitializer.class, standard, Map.of("resolveInstance", resolveInstance));
  }

  private static boolean keep(
      EntityDelayedFetchInitializer standard, EntityDelayedFetchInitializerData data) {
    SessionGuard session = SessionGuard.of(data.getRowProcessingState().getSession());
    EntityPersister target = standard.getEntityDescriptor();
    Object key = standard.getEntityIdentifier(data);
    if (key == null || !session.reads().isRestricted(target)) {
      return false;
    }
    String uniqueKey =
        ((ToOneAttributeMapping) standard.getInitializedPart()).getReferencedPropertyName();
    List<Object> ids =
        uniqueKey != null
            ? session.rows().related().having(session.session(), target, uniqueKey, key)
            : session.reads().exists(target, key) ? List.of(key) : List.of();
    if (ids.isEmpty()) {
      return false;
    }
    data.setInstance(ForbiddenReferences.to(target, ids.get(0), session));
    data.setState(Initializer.State.INITIALIZED);
    return true;
  }
}
