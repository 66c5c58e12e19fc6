package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.List;
import java.util.Map;
import org.hibernate.FetchNotFoundException;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.entity.EntityInitializer;

/**
 * A lazy reference to a {@code @ConcreteProxy} entity takes its class from a join. Where a filter
 * has kept the row out of that, Hibernate would null the reference or fail the owner.
 */
final class JoinedClass {
  private JoinedClass() {}

  static <D extends InitializerData> EntityInitializer<?> keepingForbidden(
      EntityInitializer<D> standard) {
    Forwarding.Replacement resolveInstance =
        (arguments, original) -> {
          if (arguments.length > 1) {
            return original.get();
          }
          D data = standard.getData(JoinedAny.data(standard, arguments[0]).getRowProcessingState());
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

  private static <D extends InitializerData> boolean keep(EntityInitializer<D> standard, D data) {
    SessionAccess session = SessionAccess.of(data.getRowProcessingState().getSession());
    EntityPersister target = standard.getEntityDescriptor();
    Object key = standard.getEntityIdentifier(data);
    if (key == null || !RowJudge.of(session).isRestricted(target)) {
      return false;
    }
    String uniqueKey = Mappings.referencedAttribute(standard.getInitializedPart());
    List<Object> ids =
        uniqueKey != null
            ? session.rows().related().having(session.session(), target, uniqueKey, key)
            : RowJudge.of(session).exists(target, key) ? List.of(key) : List.of();
    if (ids.isEmpty()) {
      return false;
    }
    data.setInstance(ForbiddenReferences.to(target, ids.get(0), session));
    data.setState(Initializer.State.INITIALIZED);
    return true;
  }
}
