package io.github.rowsieve.hibernate.internal.execution;

import io.github.rowsieve.hibernate.internal.estimate.FormChoice;
import io.github.rowsieve.hibernate.internal.estimate.TableReading;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.CollectionMark;
import io.github.rowsieve.hibernate.internal.sql.DerivedTables;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.UnreadableSql;
import io.github.rowsieve.hibernate.internal.statement.FilterSlot;
import io.github.rowsieve.hibernate.internal.statement.MaskSlotFinder;
import io.github.rowsieve.hibernate.internal.statement.QueriedSql;
import io.github.rowsieve.hibernate.internal.statement.QueryStatement;
import io.github.rowsieve.hibernate.internal.statement.SlotFinder;
import io.github.rowsieve.hibernate.internal.statement.UnfilteredTable;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.QueryShape;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.verdict.VerdictColumn;
import io.github.rowsieve.internal.policy.Need;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.hibernate.dialect.Dialect;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.results.graph.entity.EntityResultGraphNode;
import org.jspecify.annotations.Nullable;

/**
 * What the guard knows about one translated statement, with no user in sight. Hibernate caches its
 * selects, so this is worked out once and shared by all sessions.
 */
public final class StatementPlan<J extends JdbcOperation> {

  private final Statement statement;
  private final J unfiltered;
  private final FilteredSql<J> sql;
  private final boolean readsEntities;
  private final boolean readsRootEntity;
  private final SelectBlock.Finder tree = new SelectBlock.Finder();
  private final List<FilterSlot> slots;
  private final List<Need> queriedNeeds;
  private final TextFilters textFilters;

  private final Guard guard;
  private final @Nullable String unreadable;
  private final boolean locksRows;
  private final List<FromItem> fetchedCollections;

  private final QueryOptions options;
  private final BitSet scanned = new BitSet();
  private final BitSet narrow = new BitSet();
  private final List<@Nullable TableReading> readings = new ArrayList<>();
  private final boolean suitsVerdict;
  private final boolean paged;
  private final boolean loadsIndexedList;
  private volatile @Nullable MaskSlotFinder maskSlots;

  /**
   * Renders a changed copy of the statement, and hands Hibernate's own result to a finishing step.
   */
  public interface Renderer<J> {
    J render(
        Statement copy,
        JdbcParameterBindings bindings,
        QueryOptions options,
        Set<String> ruleTables,
        Consumer<JdbcOperation> finishing);
  }

  public StatementPlan(
      Guard guard,
      Statement statement,
      J unfiltered,
      QueryOptions options,
      List<EntityResultGraphNode> results,
      Renderer<J> renderer) {

    this.statement = statement;
    this.unfiltered = unfiltered;

    this.options = options;
    this.readsEntities = !results.isEmpty();
    this.readsRootEntity =
        results.stream().anyMatch(result -> result.getNavigablePath().getParent() == null);
    Dialect dialect = guard.factory().getJdbcServices().getDialect();
    SqlText text;
    String problem = null;
    try {
      text = new SqlText(unfiltered.getSqlString(), dialect);
    } catch (UnreadableSql e) {
      text = new SqlText("", dialect);
      problem = e.getMessage();
    }
    unreadable = problem;
    locksRows =
        statement instanceof SelectStatement
            && options.getLockOptions().getLockMode().isPessimistic();
    statement.accept(tree);
    SlotFinder finder =
        new SlotFinder(guard, statement, tree.blocks, !tree.mutations.isEmpty(), text, results);
    slots = finder.slots();
    queriedNeeds =
        slots.stream()
            .filter(slot -> slot.purpose() == FilterSlot.Purpose.QUERIED)
            .map(FilterSlot::need)
            .toList();

    for (int i = 0; i < slots.size(); i++) {
      scanned.set(i, readsWholeTable(slots.get(i)));
      narrow.set(i, !isQuery() || QueryShape.of(slots.get(i).block().query).isNarrow());
      readings.add(readingOf(slots.get(i), dialect));
    }
    fetchedCollections =
        tree.blocks.stream()
            .flatMap(block -> block.from.stream())
            .filter(
                joined ->
                    joined.group().getModelPart() instanceof PluralAttributeMapping
                        && (joined.group().isFetched() || (!isQuery() && joined.join() == null)))
            .toList();
    loadsIndexedList = slots.stream().anyMatch(FilterSlot::loadsIndexedList);
    suitsVerdict =
        !slots.isEmpty()
            && tree.mutations.isEmpty()
            && guard.factory().getSessionFactoryOptions().isScrollableResultSetsEnabled()
            && statement instanceof SelectStatement select
            && unfiltered instanceof JdbcSelect plain
            && VerdictColumn.suits(tree.blocks, select, plain, options);
    paged =
        suitsVerdict && VerdictColumn.isPaged(tree.blocks.get(0).query, (JdbcSelect) unfiltered);
    this.guard = guard;
    textFilters =
        new TextFilters(
            guard,
            text,
            rendered ->
                UnfilteredTable.find(
                    guard,
                    rendered,
                    finder.understood(),
                    tree,
                    () ->
                        !tree.mutations.isEmpty()
                            ? List.of(rendered)
                            : statement instanceof QueryStatement query
                                ? QueriedSql.in(query, results, dialect)
                                : List.of()));
    Set<String> cteNames = new HashSet<>(tree.cteNames);
    if (!textFilters.tables().isEmpty()) {
      cteNames.addAll(DerivedTables.cteNames(text));
    }
    sql = new FilteredSql<>(this, guard, statement, tree.blocks, cteNames, options, renderer);
  }

  private boolean readsWholeTable(FilterSlot slot) {
    if (!isQuery() || slot.reach() != null || slot.block().outer != null) {
      return false;
    }
    QuerySpec query = slot.block().query;
    QueryShape outline = QueryShape.of(query);
    boolean limited = query.hasOffsetOrFetchClause() || isLimited();
    return !outline.isNarrow()
        && (outline.aggregates() || !limited)
        && slot.block().from.stream().noneMatch(FromItem::preservesOwnRows);
  }

  private boolean isLimited() {
    return options.getLimit() != null && !options.getLimit().isEmpty();
  }

  private @Nullable TableReading readingOf(FilterSlot slot, Dialect dialect) {
    TableReading reading =
        isQuery()
                && !locksRows
                && slot.reach() == null
                && slot.purpose() == FilterSlot.Purpose.QUERIED
                && tree.cteNames.isEmpty()
            ? TableReading.of(slot.block(), slot.joined(), isLimited(), dialect)
            : null;
    return reading != null && FormChoice.appliesTo(reading, dialect) ? reading : null;
  }

  /** Null unless estimates may choose the form of a slot's filter. */
  @Nullable TableReading reading(int slot) {
    return readings.get(slot);
  }

  /**
   * Whether the statement would test every row of a slot's table, having no condition or limit to
   * stop it.
   */
  boolean scans(int slot) {
    return scanned.get(slot);
  }

  /** Whether the statement finds a slot's rows by a value, as every loader does. */
  boolean isNarrow(int slot) {
    return narrow.get(slot);
  }

  boolean loadsIndexedList() {
    return loadsIndexedList;
  }

  boolean suitsVerdict() {
    return suitsVerdict;
  }

  /** Known only for a statement that suits a verdict column. */
  boolean isPaged() {
    return paged;
  }

  public List<FilterSlot> slots() {
    return slots;
  }

  /** Found on first use, and again once the policy has been replaced. */
  MaskSlotFinder maskSlots() {
    MaskSlotFinder found = maskSlots;
    if (found == null || !found.isCurrent()) {
      found =
          new MaskSlotFinder(
                  guard,
                  new SqlText(
                      unreadable == null ? unfiltered.getSqlString() : "",
                      guard.factory().getJdbcServices().getDialect()))
              .search(statement, tree.blocks, tree.givenSql, textFilters.tables());
      maskSlots = found;
    }
    return found;
  }

  /** The SQL restrictions of the mappings in it. */
  Set<String> restrictions() {
    return tree.fragments;
  }

  TextFilters textFilters() {
    return textFilters;
  }

  /** Totals are under the rules of the movements that their subselect reads. */
  boolean isSummedByTotals(UnfilteredTable table) {
    return slots.stream()
        .filter(slot -> table.use().within().contains(slot.joined().alias()))
        .map(slot -> guard.rules().policy().movementsOf(slot.need()))
        .anyMatch(
            movements ->
                movements != null && movements.root().family().containsAll(table.exposed()));
  }

  /** What keeps the SQL from being read, or null. It may then name any table. */
  @Nullable String unreadable() {
    return unreadable;
  }

  /** The tables of the outermost FROM's first entity. */
  List<String> rootAliases() {
    return tree.blocks.isEmpty() || tree.blocks.get(0).from.isEmpty()
        ? List.of()
        : tree.blocks.get(0).from.get(0).aliases();
  }

  public boolean fetchesCollections() {
    return !fetchedCollections.isEmpty();
  }

  /**
   * The fetched collections that filters in these slots may shorten. That of an owner drops the
   * whole collection, and that of a row which only comes along drops nothing.
   */
  Map<NavigablePath, CollectionMark> shortenedBy(IntPredicate isFiltered) {
    Map<NavigablePath, CollectionMark> shortened = new HashMap<>();
    List<FilterSlot> filtered =
        IntStream.range(0, slots.size()).filter(isFiltered).mapToObj(slots::get).toList();
    for (FromItem collection : fetchedCollections) {
      for (FilterSlot slot : filtered) {
        if (slot.joined() == collection) {
          shortened.putIfAbsent(collection.group().getNavigablePath(), CollectionMark.OWN_RULES);
        } else if (slot.purpose() == FilterSlot.Purpose.QUERIED
            && !collection.descendsFrom(slot.joined())) {
          shortened.put(collection.group().getNavigablePath(), CollectionMark.OTHER_RULES);
        }
      }
    }
    return shortened;
  }

  boolean locksRows() {
    return locksRows;
  }

  List<MutationStatement> mutations() {
    return tree.mutations;
  }

  /**
   * The FROM and WHERE of a bulk statement that reads no table but its target, or null. A subquery
   * could find other rows once the statement has run.
   */
  public @Nullable SelectBlock targetAlone() {
    return tree.blocks.size() == 1
            && tree.blocks.get(0).isTarget
            && tree.blocks.get(0).from.size() == 1
            && tree.cteNames.isEmpty()
            && !hasTablesInText()
        ? tree.blocks.get(0)
        : null;
  }

  /** Whether it reads only open entities. */
  public boolean needsNoDecision() {
    return slots.isEmpty() && !hasTablesInText() && tree.mutations.isEmpty() && !tree.hasRawSql;
  }

  boolean hasTablesInText() {
    return !textFilters.tables().isEmpty() || unreadable != null;
  }

  boolean hasRawSql() {
    return tree.hasRawSql;
  }

  boolean selectsAllowed() {
    return statement instanceof QueryStatement query && query.selectsAllowed();
  }

  public boolean isQuery() {
    return statement instanceof QueryStatement;
  }

  /** What the slots that the query itself names need, in their order. */
  List<Need> queriedNeeds() {
    return queriedNeeds;
  }

  boolean isCount() {
    return unfiltered.getSqlString().startsWith("select count(");
  }

  public boolean readsRootEntity() {
    return readsRootEntity;
  }

  public boolean readsEntities() {
    return readsEntities;
  }

  public J unfiltered() {
    return unfiltered;
  }

  FilteredSql<J> sql() {
    return sql;
  }

  /**
   * Hibernate may read and write each table of a bulk statement's rows in steps of its own, which
   * no filter must change.
   */
  boolean isOfBulkSteps(UnfilteredTable table) {
    return table.inTree()
        && (!tree.mutations.isEmpty() || (!isQuery() && !readsEntities && !fetchesCollections()));
  }
}
