package io.github.rowsieve.hibernate.internal.result;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import java.util.Map;
import org.hibernate.FetchNotFoundException;
import org.hibernate.Hibernate;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.InitializerData;
import org.hibernate.sql.results.graph.entity.EntityInitializer;
import org.hibernate.sql.results.jdbc.spi.RowProcessingState;
import org.jspecify.annotations.Nullable;

/** What {@link JoinedReference} does for a to-one, for an {@code @Any} that is fetched by joins. */
final class JoinedAny {
  private JoinedAny() {}

  static EntityInitializer<?> keepingForbidden(EntityInitializer<?> standard) {
    Forwarding.Replacement resolveKey =
        (arguments, original) -> {
          try {
            return original.get();
          } catch (FetchNotFoundException missed) {
            InitializerData data = data(standard, arguments[0]);
            SessionAccess session = SessionAccess.of(data.getRowProcessingState().getSession());
            EntityPersister target =
                session
                    .guard()
                    .factory()
                    .getMappingMetamodel()
                    .getEntityDescriptor(missed.getEntityName());
            if (!RowJudge.of(session).isRestricted(target)
                || !RowJudge.of(session).exists(target, missed.getIdentifier())) {
              throw missed;
            }
            return keep(data, ForbiddenReferences.to(target, missed.getIdentifier(), session));
          }
        };
    // The owner is loaded already. Its proxy must not be filled from a row that is all nulls.
    Forwarding.Replacement resolveInstance =
        (arguments, original) ->
            arguments.length == 2
                    && !Hibernate.isInitialized(arguments[0])
                    && mayBeHidden(arguments[0], data(standard, arguments[1]))
                ? keep(data(standard, arguments[1]), arguments[0])
                : original.get();
    return Forwarding.wrap(
        EntityInitializer.class,
        standard,
        Map.of("resolveKey", resolveKey, "resolveInstance", resolveInstance));
  }

  static InitializerData data(Initializer<?> initializer, Object dataOrRow) {
    return dataOrRow instanceof RowProcessingState row
        ? initializer.getData(row)
        : (InitializerData) dataOrRow;
  }

  private static @Nullable Object keep(InitializerData data, Object reference) {
    data.setInstance(reference);
    data.setState(Initializer.State.INITIALIZED);
    return null;
  }

  private static boolean mayBeHidden(Object reference, InitializerData data) {
    LazyInitializer proxy = HibernateProxy.extractLazyInitializer(reference);
    SessionAccess session = SessionAccess.of(data.getRowProcessingState().getSession());
    EntityPersister target =
        proxy == null
            ? null
            : session
                .guard()
                .factory()
                .getMappingMetamodel()
                .getEntityDescriptor(proxy.getEntityName());
    return proxy == null
        || target == null
        || (session.guard().guards(target)
            && !RowJudge.of(session).isReadable(target, proxy.getInternalIdentifier(), null));
  }
}
