package io.github.rowsieve.hibernate.internal.statement;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.model.Mask;
import io.github.rowsieve.hibernate.internal.model.Masks;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.model.Reaches;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.ColumnReads;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a statement reads masked columns: by its tree where that has the table, and otherwise
 * by its text.
 */
public final class MaskSlotFinder {
  private final Guard guard;
  private final Model model;
  private final Masks masks;
  private final SqlText text;
  private final ColumnReads reads;
  private final Set<String> inTree = new HashSet<>();
  private final Set<String> givenSql = new HashSet<>();

  /**
   * What Hibernate writes for a hierarchy's table. It passes the columns on, to be masked outside.
   */
  private final Set<String> ownSubselects = new HashSet<>();

  private final List<MaskSlot> slots = new ArrayList<>();
  private final Map<FromItem, Mask> fetched = new LinkedHashMap<>();

  public MaskSlotFinder(Guard guard, SqlText text) {
    this.guard = guard;
    this.model = guard.model();
    this.masks = guard.masks();
    this.text = text;
    this.reads = new ColumnReads(text, guard.factory().getJdbcServices().getDialect());
  }

  /** Takes the protected tables that no filter's slot accounts for. */
  public MaskSlotFinder search(
      Statement statement,
      List<SelectBlock> blocks,
      Set<String> givenSql,
      List<UnfilteredTable> unfiltered) {
    this.givenSql.addAll(givenSql);
    for (SelectBlock block : blocks) {
      block.from.forEach(joined -> examine(statement, block, joined));
    }
    for (TableUse table : text.tables()) {
      boolean inMapping =
          unfiltered.stream().anyMatch(other -> other.use().equals(table) && !other.inTree());
      boolean known =
          inTree.contains(table.alias())
              || ownSubselects.stream().anyMatch(own -> text.isWithin(own, table.start()))
              || UnfilteredTable.readsUnchecked(table, text, guard);
      if (table.role() != TableUse.Role.INSERTED && (inMapping || !known)) {
        examine(table);
      }
    }
    return this;
  }

  /** For a statement that has no tree. */
  public MaskSlotFinder searchText() {
    text.tables().stream()
        .filter(table -> !UnfilteredTable.readsUnchecked(table, text, guard))
        .forEach(this::examine);
    return this;
  }

  /** Whether they are still those of the guard's policy. */
  public boolean isCurrent() {
    return masks == guard.masks();
  }

  public List<MaskSlot> slots() {
    return slots;
  }

  /**
   * The joins that Hibernate has added through a masked reference, and that must not drop its owner
   * where that is null.
   */
  public List<FromItem> fetchedThrough(Collection<MaskSlot> applied) {
    return fetched.keySet().stream()
        .filter(
            joined ->
                applied.stream()
                    .anyMatch(
                        slot ->
                            slot.need
                                .fields()
                                .equals(requireNonNull(fetched.get(joined)).fields())))
        .toList();
  }

  private void examine(Statement statement, SelectBlock block, FromItem joined) {
    EntityMappingType entity = SlotFinder.entityOf(joined);
    if (entity == null || joined.alias() == null) {
      return;
    }
    inTree.addAll(joined.aliases());
    if (entity instanceof UnionSubclassEntityPersister
        || !entity.getEntityPersister().getTableName().startsWith("(")) {
      joined.tables().stream()
          .filter(NamedTableReference.class::isInstance)
          .map(table -> ((NamedTableReference) table).getTableExpression())
          .filter(table -> table.startsWith("("))
          .forEach(ownSubselects::add);
    }
    Mask followed =
        joined.group().getModelPart() instanceof AttributeMapping reference
                && Mappings.isToOne(reference)
            ? masks.on(reference)
            : null;
    if (followed != null
        && (statement instanceof QueryStatement query
            ? (joined.group().isFetched() && !query.isWritten(joined.group().getNavigablePath()))
            : joined.group().isFetched())) {
      block.from.stream()
          .filter(other -> other == joined || other.descendsFrom(joined))
          .forEach(other -> fetched.put(other, followed));
    }
    TableReference first = joined.group().getPrimaryTableReference();
    History history = guard.tables().histories().of(entity);
    if (history != null) {
      History.Subject subject = history.subjects().get(0);
      Reach reach = History.reach(subject, Model.keyColumns(history.persister(), first));
      masks
          .recordedIn(history, guard.tables().histories())
          .forEach(
              recorded ->
                  add(
                      joined,
                      recorded.mask().need(model.entity(subject.entity())),
                      Masks.columnsOf(recorded.attribute()),
                      history.persister() instanceof UnionSubclassEntityPersister,
                      reach));
    } else if (masks.cover(entity)) {
      masks
          .inHierarchy(model.entity(entity))
          .forEach(
              mask ->
                  add(
                      joined,
                      mask.need(model.entity(entity)),
                      mask.columns(),
                      mask.table().isEmpty(),
                      Reaches.fromFirstTable(entity.getEntityPersister(), first)));
    }
  }

  private void add(
      FromItem joined,
      Need need,
      List<SelectableMapping> columns,
      boolean inAnyTable,
      @Nullable Reach reach) {
    for (TableReference table : joined.tables()) {
      if (!columns.isEmpty()
          && (inAnyTable
              || table.getTableReference(
                      joined.group().getNavigablePath(),
                      columns.get(0).getContainingTableExpression(),
                      false)
                  != null)) {
        String alias = table.getIdentificationVariable();
        add(
            new MaskSlot(
                need,
                alias,
                columns,
                joined.alias(),
                reach,
                text.readsWholeRow(alias) || columns.stream().anyMatch(this::isReadWithNoAlias)));
      }
    }
  }

  /** Hibernate adds no alias to a name that it takes for a keyword, such as {@code language}. */
  private boolean isReadWithNoAlias(SelectableMapping column) {
    return givenSql.stream()
        .anyMatch(
            sql ->
                ColumnReads.readsWithNoAlias(
                    sql, column, guard.factory().getJdbcServices().getDialect()));
  }

  private void add(MaskSlot slot) {
    if (slot.isRefused || isRead(slot.alias, slot.columns)) {
      slots.add(slot);
    }
  }

  private boolean isRead(String alias, List<SelectableMapping> columns) {
    return columns.stream().anyMatch(column -> !reads.of(alias, column).isEmpty());
  }

  private void examine(TableUse table) {
    for (Reach reach : guard.tables().reachesFrom(table.name())) {
      EntityInfo entity = model.entity(reach.entity());
      if (reach.role() == Reach.Role.ROW) {
        masks.inHierarchy(entity).stream()
            .filter(
                mask ->
                    mask.table().isEmpty()
                        || model.tableNames().mayMean(table.name(), mask.table()))
            .forEach(mask -> add(table, mask.need(entity), mask.columns(), reach));
      } else if (reach.role() == Reach.Role.HISTORY) {
        guard.tables().histories().all().stream()
            .filter(history -> history.subjects().get(0).entity() == reach.entity())
            .flatMap(history -> masks.recordedIn(history, guard.tables().histories()).stream())
            .forEach(
                recorded ->
                    add(
                        table,
                        recorded.mask().need(entity),
                        Masks.columnsOf(recorded.attribute()),
                        reach));
      }
    }
  }

  /** Text has no scopes here, so an alias must stand for one table in all of it. */
  private void add(TableUse table, Need need, List<SelectableMapping> columns, Reach reach) {
    String alias = table.alias().isEmpty() ? table.name().key() : table.alias();
    boolean unclear =
        table.alias().isEmpty()
            || text.tables().stream()
                .anyMatch(
                    other ->
                        other.rowsAlias().equalsIgnoreCase(alias)
                            && !other.name().equals(table.name()));
    add(
        new MaskSlot(
            need,
            alias,
            columns,
            table.alias().isEmpty() ? alias : text.qualifierOf(table),
            reach,
            text.readsWholeRow(alias)
                || reads.isUnderStar(table)
                || columns.stream()
                    .anyMatch(column -> reads.mayBeUnqualified(column, ownSubselects))
                || (unclear && isRead(alias, columns))));
  }
}
