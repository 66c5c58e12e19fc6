package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.SqlInReads;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.TableUse;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;

/**
 * A protected table that a statement's SQL reads and that no slot accounts for, as in a formula's
 * subquery.
 *
 * @param name as it is written
 * @param inTree whether Hibernate's tree has it, rather than a piece of SQL from a mapping
 * @param queried whether the statement's own clauses use that piece, which otherwise only comes
 *     along with an object
 */
public record UnfilteredTable(
    TableUse use,
    String name,
    Set<EntityInfo> exposed,
    boolean inTree,
    SqlInReads.Handling handling,
    boolean queried) {
  /** An alias of the tree, and the mapped tables that it may stand for. */
  record Known(String alias, List<String> tables) {
    static Known of(TableReference table, TableGroup group, Model model) {
      ModelPart part =
          group.getModelPart() instanceof PluralAttributeMapping plural
              ? plural.getElementDescriptor()
              : group.getModelPart();
      return of(
          table,
          part instanceof EntityValuedModelPart entity && model.has(entity.getEntityMappingType())
              ? TableNames.tablesOfHierarchy(entity.getEntityMappingType())
              : List.of());
    }

    static Known of(TableReference table, List<String> hierarchy) {
      String alias = Objects.requireNonNullElse(table.getIdentificationVariable(), "");
      if (!(table instanceof NamedTableReference named)) {
        return new Known(alias, List.of());
      }
      // Hibernate writes a subselect for a union of subclasses, and for a table cut down to some.
      List<String> tables = new ArrayList<>(List.of(named.getTableExpression()));
      if (named.getTableExpression().startsWith("(")) {
        tables.addAll(hierarchy);
      }
      return new Known(alias, tables);
    }

    boolean covers(TableUse use, TableNames names) {
      return (alias.equals(use.alias()) || (!alias.isEmpty() && alias.equals(use.derivedAlias())))
          && tables.stream().anyMatch(table -> names.mayMean(use.name(), table));
    }
  }

  /** Takes the mappings' SQL that the statement's own clauses use. */
  public static List<UnfilteredTable> find(
      Guard guard,
      SqlText text,
      List<Known> understood,
      SelectBlock.Finder tree,
      Supplier<List<SqlText>> queriedSql) {
    TableNames names = guard.model().tableNames();
    List<UnfilteredTable> found = new ArrayList<>();
    for (TableUse use : text.tables()) {
      Set<EntityInfo> exposed = guard.tables().exposedBy(use.name());
      List<SqlInReads.Piece> pieces =
          exposed.isEmpty() ? List.of() : piecesAround(use, text, guard);
      // A formula may give a table the alias that Hibernate has chosen for another.
      if (!pieces.isEmpty()
          || (!exposed.isEmpty()
              && !isTarget(use, tree, names)
              && understood.stream().noneMatch(known -> known.covers(use, names)))) {
        // Two mappings may have the same SQL, and the stricter one decides.
        SqlInReads.Handling handling =
            pieces.stream()
                .map(SqlInReads.Piece::handling)
                .max(Comparator.naturalOrder())
                .orElse(SqlInReads.Handling.EXACT);
        if (handling != SqlInReads.Handling.UNCHECKED) {
          found.add(
              new UnfilteredTable(
                  use,
                  text.nameOf(use),
                  exposed,
                  isInTree(use, tree, guard.model()) && pieces.isEmpty(),
                  guard.tables().canFilter(text, use) ? handling : SqlInReads.Handling.REFUSED,
                  handling == SqlInReads.Handling.FILTERED
                      && queriedSql.get().stream()
                          .anyMatch(
                              sql ->
                                  pieces.stream()
                                      .anyMatch(piece -> !piece.sql().tablesIn(sql).isEmpty()))));
        }
      }
    }
    return found;
  }

  /** Those that the mappings' own SQL reads, for a statement that has no tree. */
  public static List<UnfilteredTable> ofMappings(Guard guard, SqlText text) {
    return find(guard, text, List.of(), new SelectBlock.Finder(), List::of).stream()
        .filter(table -> !piecesAround(table.use(), text, guard).isEmpty())
        .toList();
  }

  /** Whether it stands in SQL that is declared to read with no rule applied, and in no other. */
  static boolean readsUnchecked(TableUse use, SqlText text, Guard guard) {
    List<SqlInReads.Piece> pieces = piecesAround(use, text, guard);
    return !pieces.isEmpty()
        && pieces.stream().allMatch(piece -> piece.handling() == SqlInReads.Handling.UNCHECKED);
  }

  private static List<SqlInReads.Piece> piecesAround(TableUse use, SqlText text, Guard guard) {
    return guard.sqlInReads().pieces().stream()
        .filter(piece -> piece.sql().tablesIn(text).contains(use))
        .toList();
  }

  /** The bulk checks cover the table that is written, which some dialects name twice. */
  private static boolean isTarget(TableUse use, SelectBlock.Finder tree, TableNames names) {
    return tree.mutations.stream()
        .map(MutationStatement::getTargetTable)
        .anyMatch(
            target ->
                names.mayMean(use.name(), target.getTableExpression())
                    && (use.role() != TableUse.Role.READ
                        || use.alias().equals(target.getIdentificationVariable())));
  }

  private static boolean isInTree(TableUse use, SelectBlock.Finder tree, Model model) {
    return tree.blocks.stream()
        .flatMap(block -> block.from.stream())
        .anyMatch(
            joined ->
                joined.tables().stream()
                    .anyMatch(
                        table ->
                            Known.of(table, joined.group(), model)
                                .covers(use, model.tableNames())));
  }
}
