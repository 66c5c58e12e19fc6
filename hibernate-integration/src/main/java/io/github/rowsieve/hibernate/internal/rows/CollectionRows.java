package io.github.rowsieve.hibernate.internal.rows;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.hql.HqlCompiler;
import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.rows.RowStatements.Prepared;
import io.github.rowsieve.hibernate.internal.seam.Selects;
import io.github.rowsieve.hibernate.internal.seam.TreeField;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.policy.BoundedCache;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CollectionPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.spi.QueryOptions;
import org.hibernate.query.sqm.ComparisonOperator;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.from.TableGroup;
import org.hibernate.sql.ast.tree.predicate.ComparisonPredicate;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;
import org.hibernate.sql.exec.spi.JdbcParametersList;
import org.jspecify.annotations.Nullable;

/**
 * The guard's questions about which rows of a stored collection are hidden. None loads an element.
 */
public final class CollectionRows {
  private static final String REACHED = "held_k";

  private final SessionFactoryImplementor factory;
  private final HqlCompiler compiler;
  private final KeyLists keyLists;
  private final RowRunner runner;
  private final MySqlLocks.Read read;
  private final BoundedCache<Shape, Prepared> prepared = new BoundedCache<>(1024);

  /** The filters on what a collection holds, with their values. It serves one question. */
  public static final class Test {
    private final RowQueries.Test filters = new RowQueries.Test();
    private final List<Reach> reaches = new ArrayList<>();
    private final List<JdbcParameter> markers = new ArrayList<>();
    private @Nullable ModelPart matched;

    public void add(Reach reach, CompiledFilter filter, Need need, Parameters parameters) {
      reaches.add(reach.uncertain());
      filters.add(filter, need, parameters);
    }

    public boolean passesAll() {
      return reaches.isEmpty();
    }

    /**
     * Keeps the question to the rows with one element or key. Returns false if SQL cannot tell
     * which those are.
     */
    public boolean narrowTo(
        CollectionPart part, @Nullable Object value, SharedSessionContractImplementor session) {
      ModelPart columns = part;
      Object stored = value;
      if (part instanceof EntityValuedModelPart reference) {
        EntityPersister entity = reference.getEntityMappingType().getEntityPersister();
        if (part instanceof EntityAssociationMapping link
            && !(link.isReferenceToPrimaryKey()
                && link.getSideNature() == ForeignKeyDescriptor.Nature.KEY)) {
          return false;
        }
        columns =
            part instanceof EntityAssociationMapping link
                ? link.getForeignKeyDescriptor().getKeyPart()
                : entity.getIdentifierMapping();
        stored =
            entity.getMappedClass().isInstance(value)
                ? Ids.of(entity, requireNonNull(value), session)
                : null;
      } else if (!(part instanceof BasicValuedModelPart
              || (part instanceof EmbeddableValuedModelPart
                  && part.getNature() == CollectionPart.Nature.INDEX))
          || !part.getJavaType().getJavaTypeClass().isInstance(value)) {
        return false;
      }
      List<@Nullable Object> values = new ArrayList<>();
      if (stored != null) {
        columns.forEachJdbcValue(
            stored, (index, jdbcValue, type) -> values.add(jdbcValue), session);
      }
      if (values.isEmpty() || values.contains(null)) {
        return false;
      }
      matched = columns;
      columns.forEachJdbcType(
          (index, type) ->
              markers.add(filters.values().add(type, requireNonNull(values.get(index)))));
      return true;
    }
  }

  /**
   * How many rows are not hidden, and for a list or an array, whether those fill the first
   * positions.
   */
  public record Visible(int count, boolean hasGaps) {}

  private record Shape(
      String hql,
      CollectionPersister collection,
      boolean hidden,
      @Nullable ModelPart matched,
      int keyCount,
      List<Reach> reaches,
      List<FilterUse> uses) {}

  CollectionRows(
      SessionFactoryImplementor factory,
      KeyLists keyLists,
      RowRunner runner,
      MySqlLocks.Read read) {
    this.factory = factory;
    this.compiler = new HqlCompiler(factory, RowStatements.ALIAS);
    this.keyLists = keyLists;
    this.runner = runner;
    this.read = read;
  }

  /** Those of the owners, by id, that have a row which fails the test. */
  public List<Object> ownersOfHidden(
      SharedSessionContractImplementor session,
      CollectionPersister collection,
      List<?> ownerIds,
      Test test) {
    EntityPersister owner = collection.getOwnerEntityPersister();
    return test.passesAll()
        ? List.of()
        : IdColumns.ids(
            run(
                session,
                "distinct " + IdColumns.select("r", owner),
                "",
                collection,
                ownerIds,
                true,
                test),
            owner,
            session);
  }

  public Visible visible(
      SharedSessionContractImplementor session,
      CollectionPersister collection,
      Object ownerId,
      Test test) {
    Object found =
        run(
                session,
                Model.isOrdered(collection) ? "count(*), max(index(t))" : "count(*)",
                "",
                collection,
                List.of(ownerId),
                false,
                test)
            .get(0);
    int count = ((Number) (found instanceof Object[] both ? both[0] : found)).intValue();
    return new Visible(
        count,
        found instanceof Object[] both && count > 0 && ((Number) both[1]).intValue() != count - 1);
  }

  /** How many rows each of the owners has, hidden or not. One that has none is left out. */
  public Map<EntityKey, Long> sizes(
      SharedSessionContractImplementor session, CollectionPersister collection, List<?> ownerIds) {
    EntityPersister owner = collection.getOwnerEntityPersister();
    String id = IdColumns.select("r", owner);
    Map<EntityKey, Long> sizes = new HashMap<>();
    for (Object row :
        run(
            session,
            id + ", count(*)",
            " group by " + id,
            collection,
            ownerIds,
            false,
            new Test())) {
      Object[] cells = (Object[]) row;
      List<Object> key = new ArrayList<>();
      key.add(cells.length == 2 ? cells[0] : Arrays.copyOf(cells, cells.length - 1));
      sizes.put(
          new EntityKey(IdColumns.ids(key, owner, session).get(0), owner),
          (Long) cells[cells.length - 1]);
    }
    return sizes;
  }

  private List<Object> run(
      SharedSessionContractImplementor session,
      String selected,
      String grouping,
      CollectionPersister collection,
      List<?> ownerIds,
      boolean hidden,
      Test test) {
    EntityPersister owner = collection.getOwnerEntityPersister();
    String hql =
        "select "
            + selected
            + " from "
            + owner.getEntityName()
            + " r join r."
            + Model.pathOf(collection.getAttributeMapping())
            + " t"
            + grouping;
    return runner.forKeys(
        session,
        owner.getIdentifierMapping(),
        ownerIds,
        test.filters,
        markers ->
            runner.reading(
                prepared.get(
                    new Shape(
                        hql,
                        collection,
                        hidden,
                        test.matched,
                        markers,
                        List.copyOf(test.reaches),
                        test.filters.uses()),
                    shape -> prepare(shape, test.markers)),
                read,
                false,
                session));
  }

  private Prepared prepare(Shape shape, List<JdbcParameter> matchedValues) {
    ModelPart id = shape.collection().getOwnerEntityPersister().getIdentifierMapping();
    SelectStatement statement =
        compiler.toTree(
            shape.hql(),
            translated ->
                Stream.concat(
                        SqlTrees.columns(translated.getFromClause().getRoots().get(0), id).stream(),
                        Stream.ofNullable(shape.matched())
                            .flatMap(part -> SqlTrees.columns(rowsOf(translated), part).stream()))
                    .toList());
    QuerySpec query = statement.getQuerySpec();
    TableGroup rows = rowsOf(query);
    JdbcParametersList.Builder keys = JdbcParametersList.newBuilder();
    List<Predicate> conditions = new ArrayList<>(HqlCompiler.withoutRootRestriction(query));
    conditions.add(
        keyLists.condition(
            SqlTrees.columns(query.getFromClause().getRoots().get(0), id),
            id,
            shape.keyCount(),
            keys));
    if (shape.matched() != null) {
      List<ColumnReference> columns = SqlTrees.columns(rows, shape.matched());
      for (int i = 0; i < columns.size(); i++) {
        conditions.add(
            new ComparisonPredicate(
                columns.get(i), ComparisonOperator.EQUAL, matchedValues.get(i)));
      }
    }
    String alias = rows.getPrimaryTableReference().getIdentificationVariable();
    List<Predicate> allowed =
        IntStream.range(0, shape.uses().size())
            .mapToObj(i -> shape.uses().get(i).through(shape.reaches().get(i), alias, REACHED))
            .toList();
    if (!allowed.isEmpty()) {
      conditions.add(
          SqlTrees.between(
              "case when ",
              SqlTrees.and(allowed),
              " then 1 else 0 end=" + (shape.hidden() ? 0 : 1)));
    }
    TreeField.WHERE.set(query, SqlTrees.and(conditions));
    return new Prepared(Selects.render(factory, statement, null, QueryOptions.NONE), keys.build());
  }

  private static TableGroup rowsOf(QuerySpec query) {
    return query
        .getFromClause()
        .queryTableGroups(
            group -> group.getModelPart() instanceof PluralAttributeMapping ? group : null);
  }
}
