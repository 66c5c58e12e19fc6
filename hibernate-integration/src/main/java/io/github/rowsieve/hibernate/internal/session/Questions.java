package io.github.rowsieve.hibernate.internal.session;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.filter.RowQueries;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.persister.entity.EntityPersister;

/** Answers "may I" for a user interface. */
public final class Questions {
  private final SessionGuard session;
  private final Guard guard;

  public Questions(SessionGuard session) {
    this.session = session;
    this.guard = session.guard();
  }

  public boolean can(Right right, Class<?> type) {
    EntityInfo entity = guard.model().entity(type);
    // Whether totals are refused depends on the fields, and a yes must hold for any.
    Need need =
        requireNonNull(right, "right") == Right.READ
            ? guard.model().wholeObject(entity)
            : Need.of(entity, right);
    return !guard.rules().policy().guards(entity) || guard.grants(need, session.authority());
  }

  public boolean can(Right right, Class<?> type, Object id) {
    if (!can(right, type)) {
      return false;
    }
    EntityInfo entity = guard.model().entity(type);
    EntityPersister persister = guard.model().persister(entity);
    Class<?> idType = persister.getIdentifierMapping().getJavaType().getJavaTypeClass();
    Object key = Conversions.convert(requireNonNull(id, "id"), idType);
    if (key == null) {
      throw new IllegalArgumentException(
          "The id of "
              + entity
              + " is a "
              + idType.getSimpleName()
              + ", but this one is "
              + Conversions.describe(id)
              + ".");
    }
    Need whole = guard.model().wholeObject(entity);
    Need[] needs =
        right == Right.READ ? new Need[] {whole} : new Need[] {whole, Need.of(entity, right)};
    return !guard
        .rows()
        .passing(
            session.session(),
            persister,
            List.of(key),
            guard.test(session.authority(), needs),
            RowQueries.Rows.VISIBLE)
        .isEmpty();
  }
}
