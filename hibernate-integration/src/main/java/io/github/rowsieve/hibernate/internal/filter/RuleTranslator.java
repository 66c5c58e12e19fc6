package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.hql.HqlCompiler;
import io.github.rowsieve.hibernate.internal.hql.HqlText;
import io.github.rowsieve.hibernate.internal.hql.HqlWriter;
import io.github.rowsieve.hibernate.internal.hql.MappingFilters;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.hibernate.internal.sql.MySqlSubqueries;
import io.github.rowsieve.hibernate.internal.sql.RuleTables;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.Token;
import io.github.rowsieve.hibernate.internal.tree.ReferencedAliases;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.hibernate.internal.value.FilterParameter;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Restriction;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.JoinedSubclassEntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.sql.ast.tree.from.FromClause;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.from.TableReferenceJoin;
import org.hibernate.sql.ast.tree.from.UnionTableReference;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcParameterBinder;
import org.hibernate.sql.exec.spi.JdbcSelect;

/** Turns one checked rule into a SQL condition on an entity's table. */
final class RuleTranslator {
  /** Marks where the condition starts and ends in the rendered statement. */
  private static final String CUT = "\u0001";

  private final SessionFactoryImplementor factory;
  private final Model model;
  private final HqlCompiler compiler;
  private final MappingFilters mappingFilters;

  RuleTranslator(SessionFactoryImplementor factory, Model model) {
    this.factory = factory;
    this.model = model;
    this.mappingFilters = new MappingFilters(factory, model);
    this.compiler = new HqlCompiler(factory, RuleTables.ALIAS);
  }

  /** The condition for an occurrence of {@code entity}, which may be a relative of the rule's. */
  SqlCondition rule(Restriction.Checked checked, EntityInfo entity) {
    return rule(checked, entity, new HqlText(model, factory));
  }

  /** The same with probes in place of IN. */
  SqlCondition probing(Restriction.Checked checked, EntityInfo entity) {
    HqlText text = new HqlText(model, factory);
    text.preferProbes();
    return rule(checked, entity, text);
  }

  private SqlCondition rule(Restriction.Checked checked, EntityInfo entity, HqlText text) {
    EntityInfo own = checked.rule().entity();
    EntityInfo root = entity.isA(own) ? entity : own;
    try {
      return translate(new HqlWriter(text, checked).rule(root), text, root, entity);
    } catch (StackOverflowError tooDeep) {
      // Hibernate's parser and translators recurse, by how much depends on the expression.
      throw HqlText.tooLarge();
    }
  }

  SqlCondition ofType(List<EntityInfo> types, EntityInfo entity) {
    HqlText text = new HqlText(model, factory);
    String hql =
        "select 1 from "
            + text.name(entity)
            + " "
            + HqlWriter.ROOT
            + " where "
            + text.typeIn(HqlWriter.ROOT, types);
    return translate(hql, text, entity, entity);
  }

  private SqlCondition translate(String hql, HqlText text, EntityInfo root, EntityInfo entity) {
    List<FilterParameter> parameters = text.parameters();
    try {
      QuerySpec query =
          compiler
              .toTree(
                  hql, name -> parameters.get(Integer.parseInt(name.substring(1))), mappingFilters)
              .getQuerySpec();
      return condition(query, model.persister(root), model.persister(entity));
    } catch (RuntimeException e) {
      throw new Mistake(
          new Problem(
              "Hibernate cannot translate this rule: " + e.getMessage(),
              "It was asked for: " + hql));
    }
  }

  /**
   * A rule that needs only the occurrence's own table becomes a plain condition on it. Any other
   * finds its row again by key, with whichever joins it needs.
   */
  private SqlCondition condition(
      QuerySpec query, EntityPersister root, EntityPersister occurrence) {
    FromClause from = query.getFromClause();
    TableGroup judged =
        from.queryTableGroups(
            group -> HqlWriter.ROOT.equals(group.getSourceAlias()) ? group : null);
    String alias = judged.getPrimaryTableReference().getIdentificationVariable();
    TableReference first = judged.getPrimaryTableReference();
    // With a discriminator column, a query on a joined subclass starts from the root's table.
    boolean inline =
        !from.hasJoins()
            && root.getTableName().equals(occurrence.getTableName())
            && !(root instanceof JoinedSubclassEntityPersister
                && !first.getTableId().equals(root.getTableName()));
    List<Predicate> conditions =
        new ArrayList<>(
            from.getRoots().contains(judged)
                ? HqlCompiler.withoutRootRestriction(query)
                : SqlTrees.conjuncts(query.getWhereClauseRestrictions()));
    String end = Mappings.endOfVersion(root);
    if (inline && end != null) {
      // The occurrence says which version it wants.
      conditions.removeIf(condition -> ReferencedAliases.of(condition).namesColumn(alias, end));
    }
    if (!inline) {
      conditions.add(
          0,
          TreeNodes.fragment(
              SqlTrees.equalColumns(
                  alias,
                  Model.keyColumns(root, first),
                  SqlCondition.ALIAS,
                  Model.keyColumns(occurrence))));
    }
    String cut = inline ? CUT : "";
    QuerySpec marked =
        SqlTrees.selectOne(
            factory,
            true,
            from.getRoots(),
            List.of(SqlTrees.between(cut, SqlTrees.and(conditions), cut)));
    JdbcSelect select =
        Selects.render(factory, new SelectStatement(marked), null, QueryOptions.NONE);
    String sql = select.getSqlString();
    String text =
        inline
            ? onOccurrence(sql.substring(sql.indexOf(CUT) + 1, sql.lastIndexOf(CUT)), alias)
            : "exists(" + withJudgedRowMarked(sql, judged, root) + ")";
    String finished =
        RuleTables.marked(
            read(MySqlSubqueries.hinted(read(text), factory.getJdbcServices().getDialect())));
    SqlText cutUp = read(finished);
    return new SqlCondition(
        cutAt(cutUp.markers(), finished),
        cutUp.boundAtMarkers(select.getParameterBinders()).stream()
            .map(RuleTranslator::own)
            .toList(),
        Set.copyOf(select.getAffectedTableNames()));
  }

  private String onOccurrence(String condition, String alias) {
    SqlText text = read(condition);
    return text.with(text.renaming(alias, SqlCondition.ALIAS));
  }

  /** Marks the tables that hold the judged row and its own collections, for {@link MySqlLocks}. */
  private String withJudgedRowMarked(String sql, TableGroup judged, EntityPersister root) {
    if (!MySqlLocks.areNeededBy(factory.getJdbcServices().getDialect())) {
      return sql;
    }
    SqlText text = read(sql);
    List<SqlText.Change> changes = new ArrayList<>();
    for (TableReference table : tablesOfRow(judged).toList()) {
      String alias = table.getIdentificationVariable();
      if (table instanceof UnionTableReference && root.hasSubclasses()) {
        // A union would be locked whole. The occurrence has its columns too, and is read as locked.
        int keyEnd = sql.lastIndexOf(SqlCondition.ALIAS);
        int keyStart = sql.lastIndexOf(" where ", keyEnd);
        text.renaming(alias, SqlCondition.ALIAS).stream()
            .filter(
                use ->
                    sql.startsWith(".", use.end())
                        && (use.start() < keyStart || use.start() > keyEnd))
            .forEach(changes::add);
      } else {
        changes.addAll(
            text.renaming(
                alias, MySqlLocks.JUDGED_ROW_ALIAS + alias.substring(RuleTables.ALIAS.length())));
      }
    }
    return text.with(changes);
  }

  private static Stream<TableReference> tablesOfRow(TableGroup group) {
    Stream<TableReference> collections =
        Stream.concat(
                group.getTableGroupJoins().stream(), group.getNestedTableGroupJoins().stream())
            .map(TableGroupJoin::getJoinedGroup)
            .flatMap(
                joined ->
                    joined.getModelPart() instanceof EmbeddableValuedModelPart
                        ? tablesOfRow(joined)
                        : joined.getModelPart() instanceof PluralAttributeMapping plural
                                && !plural.getCollectionDescriptor().isOneToMany()
                            ? Stream.of(joined.getPrimaryTableReference())
                            : Stream.empty());
    return group.isVirtual()
        ? collections
        : Stream.concat(
            Stream.concat(
                Stream.of(group.getPrimaryTableReference()),
                group.getTableReferenceJoins().stream()
                    .map(TableReferenceJoin::getJoinedTableReference)),
            collections);
  }

  private static FilterParameter own(JdbcParameterBinder binder) {
    if (binder instanceof FilterParameter parameter) {
      return parameter;
    }
    throw new UnsupportedOperationException("its mapping needs a parameter of its own");
  }

  private static List<String> cutAt(List<Token> markers, String sql) {
    List<String> texts = new ArrayList<>();
    int start = 0;
    for (Token marker : markers) {
      texts.add(sql.substring(start, marker.start()));
      start = marker.end();
    }
    texts.add(sql.substring(start));
    return texts;
  }

  private SqlText read(String sql) {
    return new SqlText(sql, factory.getJdbcServices().getDialect());
  }
}
