package io.github.rowsieve.hibernate.internal.judge;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.access.SessionSlot;
import io.github.rowsieve.hibernate.internal.model.Changes;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Judges the updates of users who have read-only fields or a rule for the changed row. It notes
 * what the locked row shows before the write, and compares that with the database afterwards, so it
 * holds however Hibernate writes the row.
 */
public final class ComparedUpdates {
  private static final SessionSlot<ComparedUpdates> SLOT = new SessionSlot<>(ComparedUpdates::new);

  private final SessionAccess session;
  private final Map<EntityKey, Map<Authority, Update>> updates = new HashMap<>();

  private static final class Update {
    @Nullable RowBeforeUpdate before;

    /** Fields that count as changed whatever they hold, as a rewritten collection does. */
    final Set<String> changed = new HashSet<>();

    /** Attributes that only someone else has changed, such as a privileged block. */
    final Set<String> ofOthers = new HashSet<>();
  }

  private ComparedUpdates(SessionAccess session) {
    this.session = session;
  }

  public static ComparedUpdates of(SessionAccess session) {
    return SLOT.in(session);
  }

  private Update update(EntityKey key, Authority judge) {
    return updates
        .computeIfAbsent(key, unused -> new HashMap<>(2))
        .computeIfAbsent(judge, unused -> new Update());
  }

  /**
   * Takes rows that are locked and not yet written. A row keeps what it showed before its first
   * unconfirmed change.
   */
  public void noteStored(CheckGroup batch, List<Object> ids) {
    RowBeforeUpdate.read(session, batch.entity(), ids, batch.judge())
        .forEach(
            (key, before) -> {
              Update update = update(key, batch.judge());
              update.before = Objects.requireNonNullElse(update.before, before);
            });
  }

  public void noteChanged(CheckGroup batch, Object id, Collection<String> fields) {
    if (batch.comparesRows(session.guard())) {
      update(new EntityKey(Ids.copy(batch.entity(), id), batch.entity()), batch.judge())
          .changed
          .addAll(fields);
    }
  }

  public void noteChangedByOthers(EntityKey key, Authority judge, Set<String> attributes) {
    update(key, judge).ofOthers.addAll(attributes);
  }

  /** Throws unless the written rows pass. */
  public void confirm(CheckGroup batch, List<Object> ids) {
    Authority judge = batch.judge();
    Need need = batch.need(session.guard());
    Map<EntityPersister, List<Object>> byClass = new LinkedHashMap<>();
    for (Object id : ids) {
      RowBeforeUpdate before = update(new EntityKey(id, batch.entity()), judge).before;
      if (before == null) {
        throw WrittenRows.of(session).denial(need, judge);
      }
      byClass.computeIfAbsent(before.type(), unused -> new ArrayList<>()).add(id);
    }
    Map<RowBeforeUpdate.Demand, List<Object>> byDemand = new LinkedHashMap<>();
    byClass.forEach(
        (type, own) -> {
          List<Set<String>> changed = changedFields(type, own, judge);
          for (int i = 0; i < own.size(); i++) {
            RowBeforeUpdate.Demand demand =
                requireNonNull(update(new EntityKey(own.get(i), type), judge).before)
                    .demandAfter(changed.get(i));
            if (demand == null) {
              throw WrittenRows.of(session)
                  .denial(
                      Denial.READ_ONLY,
                      new Need(need.entity(), Right.UPDATE, changed.get(i)),
                      judge);
            }
            byDemand.computeIfAbsent(demand, unused -> new ArrayList<>()).add(own.get(i));
          }
        });
    byDemand.forEach(
        (demand, own) -> {
          RowQueries.Test test = demand.test(session, judge);
          if (!test.passesAll()
              && session
                      .rows()
                      .passing(session.session(), demand.type(), own, test, RowQueries.Rows.STORED)
                      .size()
                  < own.size()) {
            throw WrittenRows.of(session).denial(need, judge);
          }
        });
  }

  /** For each row, its read-only fields that the judge has changed. */
  private List<Set<String>> changedFields(EntityPersister type, List<Object> ids, Authority judge) {
    List<Update> rows = ids.stream().map(id -> update(new EntityKey(id, type), judge)).toList();
    List<Set<String>> changed =
        Stream.<Set<String>>generate(TreeSet::new).limit(ids.size()).toList();
    RowBeforeUpdate any = requireNonNull(rows.get(0).before);
    for (String field : any.readOnlyFields()) {
      List<@Nullable Object> now =
          any.values().containsKey(field)
              ? session.rows().values(session.session(), type, field, ids)
              : null;
      for (int i = 0; i < ids.size(); i++) {
        Update row = rows.get(i);
        if (row.ofOthers.stream().noneMatch(attribute -> AttributeInfo.isWithin(field, attribute))
            && (row.changed.stream().anyMatch(written -> AttributeInfo.isWithin(field, written))
                || (now != null
                    && Changes.differ(
                        type,
                        field,
                        requireNonNull(row.before).values().get(field),
                        now.get(i))))) {
          changed.get(i).add(field);
        }
      }
    }
    return changed;
  }

  /** For rows that have passed, or are deleted. */
  public static void forget(SessionAccess session, Stream<EntityKey> keys) {
    SLOT.ifUsedIn(session, own -> keys.forEach(own.updates::remove));
  }

  static void forgetAll(SessionAccess session) {
    SLOT.ifUsedIn(session, own -> own.updates.clear());
  }
}
