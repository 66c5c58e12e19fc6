package io.github.rowsieve.hibernate.internal.write;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.judge.WrittenRows;
import io.github.rowsieve.hibernate.internal.mask.MaskedRows;
import io.github.rowsieve.hibernate.internal.mask.WithheldValues;
import io.github.rowsieve.hibernate.internal.model.AttributeValues;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.proxy.Forwarding;
import io.github.rowsieve.hibernate.internal.seam.EnversMappings;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.engine.spi.Status;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.mutation.DeleteCoordinator;
import org.hibernate.persister.entity.mutation.UpdateCoordinator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an update from erasing a masked value, or giving it another. The stored value is read under
 * a lock, and stands in the row's state only while Hibernate's SQL runs. So it is kept however
 * Hibernate writes the row, and reaches no object, callback or listener.
 */
final class MaskedWrites {
  private static final SessionSlot<MaskedWrites> SLOT = new SessionSlot<>(MaskedWrites::new);

  private final SessionAccess session;
  private final MaskedRows rows;

  /** By object, what a flush has found for all its rows at once. */
  private final IdentityHashMap<Object, Map<Mask.Attribute, @Nullable Object>> prepared =
      new IdentityHashMap<>();

  /**
   * @param before null where Hibernate has no snapshot, and so every value counts as set
   */
  @SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
  private record Row(
      Object object, Object id, @Nullable Object[] state, @Nullable Object @Nullable [] before) {}

  private MaskedWrites(SessionAccess session) {
    this.session = session;
    this.rows = new MaskedRows(session);
  }

  static MaskedWrites of(SessionAccess session) {
    return SLOT.in(session);
  }

  /** Checks the changed objects of a flush before it writes anything. */
  void prepare(List<Object> objects) {
    Map<EntityPersister, List<Row>> byEntity = new LinkedHashMap<>();
    for (Object object : objects) {
      EntityEntry entry = session.session().getPersistenceContextInternal().getEntry(object);
      EntityPersister entity = entry.getPersister();
      if (entry.isExistsInDatabase()
          && entry.getStatus() == Status.MANAGED
          && session.guard().masks().cover(entity)
          && prepared.put(object, Map.of()) == null) {
        byEntity
            .computeIfAbsent(entity, unused -> new ArrayList<>())
            .add(new Row(object, entry.getId(), entity.getValues(object), entry.getLoadedState()));
      }
    }
    byEntity.forEach((entity, own) -> prepared.putAll(check(entity, own)));
  }

  static void flushEnded(SessionAccess session) {
    SLOT.ifUsedIn(session, own -> own.prepared.clear());
  }

  /**
   * Throws if a row gives a masked field a value. Returns, by object, the stored values that must
   * stand in for nulls.
   */
  private IdentityHashMap<Object, Map<Mask.Attribute, @Nullable Object>> check(
      EntityPersister entity, List<Row> written) {
    IdentityHashMap<Object, Map<Mask.Attribute, @Nullable Object>> kept = new IdentityHashMap<>();
    written.forEach(row -> kept.put(row.object(), new HashMap<>()));
    Set<Object> locked = new HashSet<>();
    for (Mask.Attribute attribute : session.guard().masks().of(entity)) {
      List<Row> keeping = new ArrayList<>();
      Map<Authority, List<Row>> judged = new LinkedHashMap<>();
      Map<Authority, List<Row>> unchanged = new LinkedHashMap<>();
      for (Row row : written) {
        Object value = AttributeValues.in(row.state(), attribute.mapping());
        boolean changed =
            row.before() == null
                || !MaskedRows.areSame(
                    attribute, value, AttributeValues.in(row.before(), attribute.mapping()));
        if (value == null
            && WithheldValues.include(row.object(), attribute)
            && (!changed || row.before() == null)) {
          keeping.add(row);
        } else if (changed && value != LazyPropertyInitializer.UNFETCHED_PROPERTY) {
          WithheldValues.release(row.object(), attribute, session);
          authors(entity, row, attribute)
              .forEach(
                  judge -> judged.computeIfAbsent(judge, unused -> new ArrayList<>()).add(row));
        } else if (value != LazyPropertyInitializer.UNFETCHED_PROPERTY && !isDeleted(row)) {
          // The snapshot need not be what is stored, as after an insert or a change in read-only
          // mode.
          ChangeAuthors.of(session).judges(row.object()).stream()
              .filter(judge -> rows.applies(entity, attribute.mask(), judge))
              .forEach(
                  judge -> unchanged.computeIfAbsent(judge, unused -> new ArrayList<>()).add(row));
        }
      }
      unchanged.forEach((judge, own) -> keeping.addAll(hidden(entity, attribute, judge, own)));
      lock(
          entity,
          Stream.concat(keeping.stream(), judged.values().stream().flatMap(List::stream))
              .map(Row::id)
              .filter(locked::add)
              .toList());
      judged.forEach((judge, own) -> keeping.addAll(judge(entity, attribute, judge, own)));
      List<@Nullable Object> stored =
          rows.values(entity, attribute, keeping.stream().map(Row::id).toList());
      IntStream.range(0, keeping.size())
          .forEach(
              i -> requireNonNull(kept.get(keeping.get(i).object())).put(attribute, stored.get(i)));
    }
    return kept;
  }

  /**
   * Returns the rows whose null is the mask's own, as in a copy that was put together from a form.
   */
  private List<Row> judge(
      EntityPersister entity, Mask.Attribute attribute, Authority judge, List<Row> written) {
    List<Row> masked = hidden(entity, attribute, judge, written);
    if (masked.stream()
        .anyMatch(
            row ->
                row.before() != null
                    || AttributeValues.in(row.state(), attribute.mapping()) != null)) {
      throw session
          .refusals()
          .of(
              Denial.MASKED,
              new Need(
                  session.guard().model().entity(entity), Right.UPDATE, attribute.mask().fields()),
              judge);
    }
    masked.forEach(row -> WithheldValues.set(row.object(), attribute, true));
    return masked;
  }

  private List<Row> hidden(
      EntityPersister entity, Mask.Attribute attribute, Authority judge, List<Row> written) {
    Set<EntityKey> hiding =
        rows
            .hiding(entity, attribute.mask(), written.stream().map(Row::id).toList(), judge)
            .stream()
            .map(id -> new EntityKey(id, entity))
            .collect(Collectors.toSet());
    return written.stream()
        .filter(row -> hiding.contains(new EntityKey(row.id(), entity)))
        .toList();
  }

  private boolean isDeleted(Row row) {
    EntityEntry entry = session.session().getPersistenceContextInternal().getEntry(row.object());
    return entry != null && entry.getStatus() == Status.DELETED;
  }

  /**
   * Those who have set the attribute, and to whom its mask applies. An insert may set it, also
   * through an update that Hibernate adds.
   */
  private Stream<Authority> authors(EntityPersister entity, Row row, Mask.Attribute attribute) {
    ChangeAuthors authors = ChangeAuthors.of(session);
    List<Authority> inserters =
        WrittenRows.of(session).authorsOfInsert(new EntityKey(row.id(), entity));
    return isDeleted(row)
        ? Stream.empty()
        : authors.judges(row.object()).stream()
            .filter(
                judge ->
                    rows.applies(entity, attribute.mask(), judge)
                        && !inserters.contains(judge)
                        && !authors
                            .changedOnlyByOthers(row.object(), judge)
                            .contains(attribute.outermost().getAttributeName()));
  }

  private void lock(EntityPersister entity, List<Object> ids) {
    if (!ids.isEmpty()) {
      session
          .refusals()
          .requireTransaction(
              Need.of(session.guard().model().entity(entity), Right.UPDATE), session.author());
      session.session().getJdbcCoordinator().executeBatch();
      session.rows().lock(session.session(), entity, ids, false);
    }
  }

  private Map<Mask.Attribute, @Nullable Object> keptIn(EntityPersister entity, Row row) {
    Map<Mask.Attribute, @Nullable Object> known = prepared.remove(row.object());
    // A listener may have changed the state since.
    if (known != null
        && known.keySet().stream()
            .allMatch(attribute -> AttributeValues.in(row.state(), attribute.mapping()) == null)) {
      return known;
    }
    Map<Mask.Attribute, @Nullable Object> kept = new HashMap<>();
    CommitCheck.of(session)
        .failing(
            () -> kept.putAll(requireNonNull(check(entity, List.<Row>of(row)).get(row.object()))));
    return kept;
  }

  /** Hibernate's coordinator for an entity's updates or upserts, with the above. */
  static UpdateCoordinator around(EntityPersister entity, UpdateCoordinator standard) {
    return Forwarding.wrap(
        UpdateCoordinator.class,
        standard,
        Map.of(
            "update",
            (arguments, original) -> {
              Row row =
                  new Row(
                      arguments[0], arguments[1], (Object[]) arguments[3], (Object[]) arguments[5]);
              Map<Mask.Attribute, @Nullable Object> kept =
                  of(SessionAccess.of(
                          (SharedSessionContractImplementor) arguments[arguments.length - 1]))
                      .keptIn(entity, row);
              // The snapshot goes into the WHERE of optimistic locking.
              Runnable restoreBefore = fill(row.before(), kept);
              Runnable restoreState = fill(row.state(), kept);
              try {
                return original.get();
              } finally {
                restoreState.run();
                restoreBefore.run();
              }
            }));
  }

  /**
   * A delete needs the true values for optimistic locking by all columns, and for Envers to record.
   */
  static DeleteCoordinator around(EntityPersister entity, DeleteCoordinator standard) {
    return Forwarding.wrap(
        DeleteCoordinator.class,
        standard,
        Map.of(
            "delete",
            (arguments, original) -> {
              SessionAccess session =
                  SessionAccess.of(
                      (SharedSessionContractImplementor) arguments[arguments.length - 1]);
              EntityEntry entry =
                  arguments[0] == null
                      ? null
                      : session.session().getPersistenceContextInternal().getEntry(arguments[0]);
              EnversMappings envers = session.guard().model().envers();
              boolean audited = envers != null && envers.historyOf(entity.getEntityName()) != null;
              if (entry == null
                  || entry.getLoadedState() == null
                  || !(audited || entity.optimisticLockStyle().isAllOrDirty())) {
                return original.get();
              }
              Map<Mask.Attribute, @Nullable Object> kept =
                  of(session)
                      .keptIn(
                          entity,
                          new Row(
                              arguments[0],
                              arguments[1],
                              entry.getLoadedState(),
                              entry.getLoadedState()));
              if (audited) {
                fill(entry.getDeletedState(), kept);
              }
              Runnable restore = fill(entry.getLoadedState(), kept);
              try {
                return original.get();
              } finally {
                restore.run();
              }
            }));
  }

  /** Returns what takes the values out again. */
  private static Runnable fill(
      @Nullable Object @Nullable [] state, Map<Mask.Attribute, @Nullable Object> kept) {
    Map<AttributeMapping, @Nullable Object> parts = new HashMap<>();
    kept.forEach((attribute, value) -> parts.put(attribute.mapping(), value));
    List<Runnable> undo = new ArrayList<>();
    for (AttributeMapping own :
        state == null
            ? List.<AttributeMapping>of()
            : kept.keySet().stream().map(Mask.Attribute::outermost).distinct().toList()) {
      int position = own.getStateArrayPosition();
      Object before = requireNonNull(state)[position];
      state[position] = AttributeValues.with(own, before, parts, false);
      undo.add(() -> state[position] = before);
    }
    return () -> undo.forEach(Runnable::run);
  }
}
