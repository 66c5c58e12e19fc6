package io.github.rowsieve.hibernate.internal.tree;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.hibernate.internal.seam.TreeNodes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.JdbcMappingContainer;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.query.common.FetchClauseType;
import org.hibernate.query.sqm.function.SelfRenderingFunctionSqlAstExpression;
import org.hibernate.spi.NavigablePath;
import org.hibernate.sql.ast.SqlAstTranslator;
import org.hibernate.sql.ast.SqlAstWalker;
import org.hibernate.sql.ast.spi.SqlAppender;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.QueryLiteral;
import org.hibernate.sql.ast.tree.expression.SelfRenderingExpression;
import org.hibernate.sql.ast.tree.expression.SqlTuple;
import org.hibernate.sql.ast.tree.from.DerivedTableReference;
import org.hibernate.sql.ast.tree.from.StandardTableGroup;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.from.TableReference;
import org.hibernate.sql.ast.tree.predicate.GroupedPredicate;
import org.hibernate.sql.ast.tree.predicate.Junction;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.predicate.SelfRenderingPredicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.results.graph.basic.BasicResult;
import org.jspecify.annotations.Nullable;

/** Small helpers for building Hibernate's SQL trees. */
public final class SqlTrees {
  private SqlTrees() {}

  /** The columns of an id or an attribute, in whichever of a group's tables they stand. */
  public static List<ColumnReference> columns(TableGroup group, ModelPart part) {
    List<ColumnReference> columns = new ArrayList<>();
    part.forEachSelectable(
        (i, column) ->
            columns.add(
                new ColumnReference(
                    group.resolveTableReference(
                        group.getNavigablePath(), column.getContainingTableExpression()),
                    column)));
    return columns;
  }

  /** Hibernate cannot put a bare column into a select list. */
  public static Expression selectable(ColumnReference column) {
    return new SelfRenderingFunctionSqlAstExpression<>(
        "fk",
        (sql, arguments, type, translator) -> column.accept(translator),
        List.of(column),
        null,
        column.getJdbcMapping());
  }

  public static Expression tuple(List<? extends Expression> parts, ModelPart type) {
    return parts.size() == 1 ? parts.get(0) : new SqlTuple(parts, type);
  }

  /** The parts of a chain of AND. */
  public static List<Predicate> conjuncts(@Nullable Predicate predicate) {
    if (predicate == null || predicate.isEmpty()) {
      return List.of();
    } else if (predicate instanceof Conjunction conjunction) {
      return conjuncts(conjunction.junction());
    } else if (predicate instanceof Junction junction
        && junction.getNature() == Junction.Nature.CONJUNCTION) {
      return junction.getPredicates().stream().flatMap(part -> conjuncts(part).stream()).toList();
    } else if (predicate instanceof GroupedPredicate group
        && group.getSubPredicate() instanceof Junction inner
        && inner.getNature() == Junction.Nature.CONJUNCTION) {
      return conjuncts(inner).stream().<Predicate>map(GroupedPredicate::new).toList();
    }
    return List.of(predicate);
  }

  /**
   * AND of the parts, in a form that rendering cannot add to, as Hibernate's full join emulation
   * would.
   */
  public static Predicate and(List<? extends Predicate> parts) {
    return new Conjunction(new Junction(Junction.Nature.CONJUNCTION, List.copyOf(parts), null));
  }

  public static Predicate or(List<? extends Predicate> parts) {
    return new GroupedPredicate(
        new Junction(
            Junction.Nature.DISJUNCTION,
            parts.stream().<Predicate>map(GroupedPredicate::new).toList(),
            null));
  }

  private record Conjunction(Junction junction) implements Predicate {
    @Override
    public boolean isEmpty() {
      return junction.isEmpty();
    }

    @Override
    public void accept(SqlAstWalker walker) {
      junction.accept(walker);
    }

    @Override
    public @Nullable JdbcMappingContainer getExpressionType() {
      return null;
    }
  }

  /** A condition that is a node with SQL text around it. */
  public static Predicate between(String before, SqlAstNode condition, String after) {
    return text(List.of(before, condition, after));
  }

  /** A condition made of nodes, and of strings that are SQL text. */
  public static Predicate text(List<Object> parts) {
    return new SelfRenderingPredicate(new Text(parts));
  }

  /** The same for a value. */
  public static Expression value(List<Object> parts) {
    return new Text(parts);
  }

  private record Text(List<Object> parts) implements SelfRenderingExpression {
    @Override
    public void renderToSql(
        SqlAppender sql, SqlAstTranslator<?> translator, SessionFactoryImplementor factory) {
      for (Object part : parts) {
        if (part instanceof SqlAstNode node) {
          node.accept(translator);
        } else {
          sql.appendSql((String) part);
        }
      }
    }

    @Override
    public @Nullable JdbcMappingContainer getExpressionType() {
      return null;
    }
  }

  /** A table for FROM that is a node's SQL. That SQL ends with the alias. */
  public static TableGroup table(SqlAstNode sql, String alias, SessionFactoryImplementor factory) {
    return alone(new WrittenTable(sql, alias, factory), new NavigablePath(alias), factory);
  }

  /** A table for FROM, with none of its joins. */
  public static TableGroup alone(
      TableReference table, NavigablePath path, SessionFactoryImplementor factory) {
    return new StandardTableGroup(true, path, null, null, table, null, factory);
  }

  private static final class WrittenTable extends DerivedTableReference {
    private final SqlAstNode sql;

    WrittenTable(SqlAstNode sql, String alias, SessionFactoryImplementor factory) {
      super(alias, List.of(), false, factory);
      this.sql = sql;
    }

    @Override
    public void accept(SqlAstWalker walker) {
      sql.accept(walker);
    }

    @Override
    public Boolean visitAffectedTableNames(Function<String, Boolean> collector) {
      return false;
    }
  }

  /** {@code left.a=right.x and left.b=right.y}. */
  public static String equalColumns(
      String leftAlias, List<String> left, String rightAlias, List<String> right) {
    return IntStream.range(0, left.size())
        .mapToObj(i -> leftAlias + "." + left.get(i) + "=" + rightAlias + "." + right.get(i))
        .collect(joining(" and "));
  }

  /** {@code select 1 from <roots> where <conditions>}. */
  public static QuerySpec selectOne(
      SessionFactoryImplementor factory,
      boolean isRoot,
      List<TableGroup> roots,
      List<? extends Predicate> conditions) {
    QuerySpec query = new QuerySpec(isRoot);
    roots.forEach(query.getFromClause()::addRoot);
    query.getSelectClause().addSqlSelection(TreeNodes.selection(0, one(factory)));
    query.applyPredicate(conditions.isEmpty() ? null : and(conditions));
    return query;
  }

  /** A statement for the first row of such a query. */
  public static SelectStatement firstRowOf(QuerySpec selectOne, SessionFactoryImplementor factory) {
    selectOne.setFetchClauseExpression(one(factory), FetchClauseType.ROWS_ONLY);
    return new SelectStatement(
        selectOne, List.of(new BasicResult<>(0, null, one(factory).getJdbcMapping())));
  }

  public static QueryLiteral<Integer> one(SessionFactoryImplementor factory) {
    return number(factory, 1);
  }

  public static QueryLiteral<Integer> number(SessionFactoryImplementor factory, int number) {
    return new QueryLiteral<>(
        number, factory.getTypeConfiguration().getBasicTypeForJavaType(Integer.class));
  }
}
