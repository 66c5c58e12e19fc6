package io.github.rowsieve.hibernate.internal.explain;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.RowBeforeUpdate;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Changes;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.text.Names;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Answers "may I" for one authority, by the same needs that the real operations check. */
public final class AccessQuestions {
  private final SessionAccess session;
  private final Guard guard;
  private final Authority asker;

  public AccessQuestions(SessionAccess session, Authority asker) {
    this.session = session;
    this.guard = session.guard();
    this.asker = asker;
  }

  public boolean can(Right right, Class<?> type) {
    EntityInfo entity = guard.onlyEntityOf(type);
    // Whether totals are refused depends on the fields, and a yes must hold for any.
    return grants(
        requireNonNull(right, "right") == Right.READ
            ? guard.model().wholeObject(entity)
            : Need.of(entity, right));
  }

  boolean grants(Need need) {
    return !guard.rules(asker).policy().guards(need.entity()) || guard.grants(need, asker);
  }

  /** What an operation on a stored row needs. Reading some fields of one row uses its id too. */
  List<Need> needs(Right right, EntityInfo entity, List<String> fields) {
    Need whole = guard.model().wholeObject(entity);
    Set<String> used = new TreeSet<>(guard.model().idFields(entity));
    fields.forEach(name -> used.addAll(fieldsNamed(name, whole)));
    Right plain = onRows(requireNonNull(right, "right"));
    List<Need> needs = new ArrayList<>();
    needs.add(
        plain == Right.READ && !fields.isEmpty() ? new Need(entity, Right.READ, used) : whole);
    Stream.of(plain, right)
        .filter(each -> each != Right.READ)
        .distinct()
        .forEach(
            each ->
                needs.add(
                    each == Right.UPDATE && guard.comparesRows(entity, asker)
                        ? new Need(
                            entity,
                            each,
                            fields.stream()
                                .flatMap(name -> fieldsNamed(name, whole).stream())
                                .collect(Collectors.toSet()))
                        : Need.of(entity, each)));
    guard.masks().inHierarchy(entity).stream()
        .filter(
            mask ->
                (plain == Right.READ || plain == Right.UPDATE)
                    && !Collections.disjoint(mask.fields(), used))
        .map(mask -> mask.need(entity))
        .filter(need -> guard.filter(need, asker) != null)
        .forEach(needs::add);
    return needs;
  }

  static List<String> fieldsNamed(String name, Need whole) {
    List<String> within =
        whole.fields().stream().filter(field -> AttributeInfo.isWithin(field, name)).toList();
    if (within.isEmpty()) {
      throw new IllegalArgumentException(
          (whole.entity()
                  + " has no field named '"
                  + name
                  + "'. "
                  + Names.suggest(name, whole.fields()))
              .strip());
    }
    return within;
  }

  /** The right whose rule decides what an interactive one leads to. */
  private static Right onRows(Right right) {
    return switch (right) {
      case VIEW -> Right.READ;
      case EDIT -> Right.UPDATE;
      case INTERACTIVE_INSERT -> Right.INSERT;
      case INTERACTIVE_DELETE -> Right.DELETE;
      default -> right;
    };
  }

  /** Those of the ids, in their order, whose rows exist and allow the operation. */
  public <K> Set<K> allowed(Right right, Class<?> type, Collection<K> ids, List<String> fields) {
    EntityInfo entity = guard.onlyEntityOf(type);
    EntityPersister persister = guard.model().persister(entity);
    List<Need> needs = needs(right, entity, fields);
    Map<K, EntityKey> keys = new LinkedHashMap<>();
    ids.forEach(id -> keys.put(id, new EntityKey(key(entity, id), persister)));
    if (!needs.stream().allMatch(this::grants)) {
      return Set.of();
    }
    List<Object> wanted = keys.values().stream().distinct().map(EntityKey::getIdentifier).toList();
    Set<EntityKey> passing = passing(persister, wanted, needs);
    if (onRows(right) == Right.DELETE) {
      passing.removeIf(
          key ->
              new DeletionObstacles(session, asker).obstacle(persister, key.getIdentifier())
                  != null);
    }
    keys.values().retainAll(passing);
    return Collections.unmodifiableSet(keys.keySet());
  }

  private Set<EntityKey> passing(EntityPersister entity, List<Object> ids, List<Need> needs) {
    return guard
        .rows()
        .visible(session.session(), entity, ids, session.test(asker, needs.toArray(Need[]::new)))
        .stream()
        .map(id -> new EntityKey(id, entity))
        .collect(Collectors.toCollection(HashSet::new));
  }

  Object key(EntityInfo entity, Object id) {
    Class<?> idType = Model.idType(guard.model().persister(entity));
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
    return key;
  }

  /** Judges an object as it stands, with the new objects that saving it would cascade to. */
  public boolean canOnObject(Right right, Object object) {
    Class<?> type = Hibernate.getClassLazy(requireNonNull(object, "object"));
    Right plain = onRows(requireNonNull(right, "right"));
    Object id = guard.factory().getPersistenceUnitUtil().getIdentifier(object);
    if (plain == Right.INSERT
        ? !can(right, type)
        : id == null || allowed(right, type, List.of(id), List.of()).isEmpty()) {
      return false;
    } else if (plain == Right.READ || plain == Right.DELETE || !Hibernate.isInitialized(object)) {
      return true;
    }
    Set<AttributeMapping> kept =
        plain == Right.INSERT
            ? Set.of()
            : keptByMasks(Hibernate.unproxy(object), requireNonNull(id));
    if (kept == null) {
      return false;
    }
    RowsOfObject unsaved =
        new RowsOfObject(session, asker, Hibernate.unproxy(object), plain == Right.INSERT, kept);
    if (unsaved.orphans().stream()
        .anyMatch(
            orphans ->
                new DeletionObstacles(session, asker).obstacleAmong(orphans.entity(), orphans.ids())
                    != null)) {
      return false;
    }
    for (RowsOfObject.Saved saved : unsaved.objects()) {
      Need need =
          Need.of(
              guard.model().entity(saved.entity()), saved.isNew() ? Right.INSERT : Right.UPDATE);
      RowQueries.Test rule =
          !saved.isNew() && guard.comparesRows(need.entity(), asker)
              ? afterChange(saved, kept)
              : session.test(asker, need);
      if (!grants(need)
          || rule == null
          || !(rule.passesAll()
              || guard
                  .rows()
                  .passesIn(
                      select -> unsaved.tables().applyTo(select, guard.model().tableNames()),
                      session.session(),
                      saved.entity(),
                      saved.id(),
                      rule))) {
        return false;
      }
    }
    return true;
  }

  /**
   * The attributes whose stored values saving an object would leave alone; null if it gives a
   * masked one a value.
   */
  private @Nullable Set<AttributeMapping> keptByMasks(Object object, Object id) {
    EntityPersister entity = session.session().getEntityPersister(null, object);
    EntityEntry entry = session.session().getPersistenceContextInternal().getEntry(object);
    Set<AttributeMapping> kept = new HashSet<>();
    for (Mask.Attribute attribute : guard.masks().of(entity)) {
      Object value = WithheldValues.valueOf(attribute, object);
      Object[] snapshot = entry == null ? null : entry.getLoadedState();
      if (value == LazyPropertyInitializer.UNFETCHED_PROPERTY
          || (snapshot != null
              ? MaskedRows.areSame(
                  attribute, value, AttributeValues.in(snapshot, attribute.mapping()))
              : (value == null && WithheldValues.include(object, attribute)))) {
        kept.add(attribute.mapping());
      } else if (!new MaskedRows(session)
          .hiding(entity, attribute.mask(), List.of(id), asker)
          .isEmpty()) {
        if (snapshot != null || value != null) {
          return null;
        }
        kept.add(attribute.mapping());
      }
    }
    return kept;
  }

  /**
   * What a changed object must meet, given its stored row; null if it changes a field that no role
   * may.
   */
  private RowQueries.@Nullable Test afterChange(
      RowsOfObject.Saved saved, Set<AttributeMapping> kept) {
    EntityPersister entity = saved.entity();
    RowBeforeUpdate before =
        RowBeforeUpdate.read(session, entity, List.of(saved.id()), asker)
            .get(new EntityKey(saved.id(), entity));
    if (before == null) {
      return null;
    }
    Set<String> changed = new HashSet<>();
    for (String field : before.readOnlyFields()) {
      AttributeMapping attribute = (AttributeMapping) entity.findByPath(field);
      Object value = Model.valueOf(attribute, saved.object());
      if (attribute instanceof PluralAttributeMapping
          ? !(value instanceof PersistentCollection<?> collection) || collection.isDirty()
          : value != LazyPropertyInitializer.UNFETCHED_PROPERTY
              && !kept.contains(attribute)
              && Changes.differ(
                  entity,
                  field,
                  before.values().get(field),
                  value != null && attribute instanceof EntityValuedModelPart
                      ? guard.factory().getPersistenceUnitUtil().getIdentifier(value)
                      : value)) {
        changed.add(field);
      }
    }
    RowBeforeUpdate.Demand demand = before.demandAfter(changed);
    return demand == null ? null : demand.test(session, asker);
  }
}
