package io.github.rowsieve.hibernate.internal.mask;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.judge.RowJudge;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.text.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.FetchTiming;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.Type;
import org.jspecify.annotations.Nullable;

/** The guard's questions about the masked attributes of stored rows. */
public final class MaskedRows {
  private final SessionAccess session;
  private final Guard guard;

  public MaskedRows(SessionAccess session) {
    this.session = session;
    this.guard = session.guard();
  }

  /** Whether a mask hides its columns from an authority in any row of the entity. */
  public boolean applies(EntityPersister entity, Mask mask, Authority authority) {
    return guard.filter(mask.need(guard.model().entity(entity)), authority) != null;
  }

  /**
   * The ids, among those given, of rows that exist and do not show a mask's columns. A forbidden
   * row tells nothing of the mask's rule.
   */
  public List<Object> hiding(EntityPersister entity, Mask mask, List<?> ids, Authority authority) {
    EntityInfo info = guard.model().entity(entity);
    return ids.isEmpty() || !applies(entity, mask, authority)
        ? List.of()
        : RowJudge.of(session)
            .failing(
                entity, ids, authority, mask.need(info), new Need(info, Right.READ, mask.fields()));
  }

  /** The ids of the rows that the authority may read whole, with a mask's columns. */
  List<Object> showing(EntityPersister entity, Mask mask, List<Object> ids, Authority authority) {
    Need need = mask.need(guard.model().entity(entity));
    CompiledFilter filter = guard.filter(need, authority);
    if (filter != null && filter.restriction().equals(Restriction.TOTAL)) {
      return List.of();
    }
    RowQueries.Test test = session.test(authority, need, guard.wholeObject(entity));
    return test.passesAll()
        ? ids
        : session.rows().passing(session.session(), entity, ids, test, RowQueries.Rows.STORED);
  }

  /** The true values, in the order of the ids, as an object would hold them. */
  public List<@Nullable Object> values(
      EntityPersister entity, Mask.Attribute attribute, List<Object> ids) {
    List<@Nullable Object> values =
        new ArrayList<>(session.rows().values(session.session(), entity, attribute.path(), ids));
    if (attribute.mapping() instanceof EntityAssociationMapping reference) {
      values.replaceAll(
          id ->
              id == null
                  ? null
                  : referenceTo(
                      reference.getAssociatedEntityMappingType().getEntityPersister(),
                      id,
                      attribute.mapping().getMappedFetchOptions().getTiming()
                          == FetchTiming.IMMEDIATE));
    }
    return values;
  }

  private Object referenceTo(EntityPersister target, Object id, boolean eager) {
    SharedSessionContractImplementor hibernate = session.session();
    // A write needs only the id, and must not bring the row into the session.
    return target.getRepresentationStrategy().getProxyFactory() != null
            && session.activity().isCheckingWrite()
        ? target.createProxy(id, hibernate)
        : hibernate.internalLoad(
            target.getEntityName(), id, eager && session.activity().isIdle(), false);
  }

  /**
   * Whether one of an object's fields, or a part of one, is null for the user in place of its
   * stored value.
   */
  public boolean isMasked(Object object, String field) {
    Object loaded = Hibernate.isInitialized(object) ? Hibernate.unproxy(object) : null;
    EntityInfo info = guard.onlyEntityOf(Hibernate.getClassLazy(object));
    EntityPersister entity = guard.model().persister(info);
    if (info.fields().stream().noneMatch(name -> AttributeInfo.isWithin(name, field))) {
      throw new IllegalArgumentException(
          (info + " has no field named '" + field + "'. " + Names.suggest(field, info.fields()))
              .strip());
    }
    Object id = Ids.of(entity, object, session.session());
    Authority viewer = session.authority();
    if (guard.guards(entity)) {
      session.refusals().requireGrant(guard.wholeObject(entity), viewer);
    }
    for (Mask.Attribute attribute : guard.masks().of(entity)) {
      if (id != null
          && (AttributeInfo.isWithin(attribute.path(), field)
              || AttributeInfo.isWithin(field, attribute.path()))
          && (!hiding(entity, attribute.mask(), List.of(id), viewer).isEmpty()
              // It was masked when the object was loaded, and no longer is.
              || (loaded != null
                  && WithheldValues.include(loaded, attribute)
                  && WithheldValues.valueOf(attribute, loaded) == null
                  && (showing(entity, attribute.mask(), List.of(id), viewer).isEmpty()
                      || session
                              .rows()
                              .values(session.session(), entity, attribute.path(), List.of(id))
                              .get(0)
                          != null)))) {
        return true;
      }
    }
    return false;
  }

  /** Whether two values of an attribute are the same for Hibernate. It loads no reference. */
  public static boolean areSame(
      Mask.Attribute attribute, @Nullable Object one, @Nullable Object other) {
    if (one == other
        || one == null
        || other == null
        || one == LazyPropertyInitializer.UNFETCHED_PROPERTY
        || other == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
      return one == other;
    }
    if (attribute.mapping() instanceof EntityAssociationMapping reference) {
      return Objects.equals(idOf(reference, one), idOf(reference, other));
    }
    return (attribute.mapping() instanceof BasicValuedModelPart basic
            && basic.getJdbcMapping() instanceof Type type)
        ? type.isEqual(one, other)
        : attribute.mapping().areEqual(one, other, null);
  }

  private static @Nullable Object idOf(EntityAssociationMapping reference, Object target) {
    return reference
        .getAssociatedEntityMappingType()
        .getEntityPersister()
        .getFactory()
        .getPersistenceUnitUtil()
        .getIdentifier(target);
  }
}
