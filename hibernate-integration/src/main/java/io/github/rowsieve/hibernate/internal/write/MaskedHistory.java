package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.InsertCoordinator;
import org.jspecify.annotations.Nullable;

/**
 * Has Envers record the stored value of a masked field, which the object that it takes a revision
 * from lacks.
 */
public final class MaskedHistory {
  private MaskedHistory() {}

  /** Stands around that method of an open entity's persister. */
  public static InsertCoordinator getInsertCoordinator(
      @This EntityPersister entity, @SuperCall Callable<InsertCoordinator> own) throws Exception {
    InsertCoordinator standard = own.call();
    Guard guard = Guard.of(entity.getFactory());
    Masks masks = guard.masksIfAny();
    History history = masks == null ? null : guard.tables().histories().of(entity);
    if (masks == null
        || history == null
        || !masks.cover(history.subjects().get(0).entity())
        || history.subjects().get(0).fields() != null) {
      return standard;
    }
    return Forwarding.wrap(
        InsertCoordinator.class,
        standard,
        Map.of(
            "insert",
            (arguments, original) -> {
              @Nullable Object[] state = (Object[]) arguments[arguments.length - 2];
              SharedSessionContractImplementor session =
                  (SharedSessionContractImplementor) arguments[arguments.length - 1];
              arguments[arguments.length - 2] =
                  withStored(
                      state,
                      entity.getIdentifier(arguments[0], session),
                      history,
                      masks,
                      SessionAccess.of(session));
              return original.get();
            }));
  }

  /**
   * Envers writes at commit, when the row is as the revision leaves it. Its columns have the names
   * of the entity's.
   */
  private static @Nullable Object[] withStored(
      @Nullable Object[] state,
      Object revisionId,
      History history,
      Masks masks,
      SessionAccess session) {
    History.Subject subject = history.subjects().get(0);
    List<Object> revisionKey = new ArrayList<>();
    history
        .persister()
        .getIdentifierMapping()
        .forEachJdbcValue(
            revisionId, (index, value, type) -> revisionKey.add(value), session.session());
    RowQueries.StoredKey id =
        new RowQueries.StoredKey(subject.positions().stream().map(revisionKey::get).toList());
    List<Masks.Recorded> recorded = masks.recordedIn(history, session.guard().tables().histories());
    Map<AttributeMapping, @Nullable Object> values = new HashMap<>();
    for (Mask.Attribute attribute : masks.of(subject.entity())) {
      List<String> columns =
          attribute.mask().columns().stream()
              .map(column -> SqlName.keyOf(column.getSelectionExpression()))
              .toList();
      for (Masks.Recorded each : recorded) {
        int index =
            Masks.columnsOf(each.attribute()).stream()
                .map(column -> columns.indexOf(SqlName.keyOf(column.getSelectionExpression())))
                .findFirst()
                .orElse(-1);
        if (index >= 0
            && each.mask().equals(attribute.mask())
            && Model.leaves(history.persister()).contains(each.attribute())
            && AttributeValues.in(state, each.attribute()) == null) {
          Object stored =
              session
                  .guard()
                  .rows()
                  .latest()
                  .value(
                      session.session(),
                      subject.entity(),
                      attribute.path(),
                      attribute.isReference(),
                      id);
          values.put(
              each.attribute(),
              stored != null && attribute.mapping() instanceof EntityAssociationMapping reference
                  ? partOfId(reference, stored, index, session)
                  : stored);
        }
      }
    }
    @Nullable Object[] filled = state.clone();
    history
        .persister()
        .forEachAttributeMapping(
            own ->
                filled[own.getStateArrayPosition()] =
                    AttributeValues.with(own, state[own.getStateArrayPosition()], values, false));
    return filled;
  }

  private static Object partOfId(
      EntityAssociationMapping reference, Object id, int index, SessionAccess session) {
    List<Object> parts = new ArrayList<>();
    reference
        .getAssociatedEntityMappingType()
        .getIdentifierMapping()
        .forEachJdbcValue(
            id, (i, value, type) -> parts.add(type.convertToDomainValue(value)), session.session());
    return parts.get(index);
  }
}
