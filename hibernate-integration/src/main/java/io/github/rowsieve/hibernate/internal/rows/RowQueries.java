package io.github.rowsieve.hibernate.internal.rows;

import io.github.rowsieve.hibernate.internal.filter.CompiledFilter;
import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.filter.FilterValues;
import io.github.rowsieve.hibernate.internal.hql.IdColumns;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.rows.RowStatements.Prepared;
import io.github.rowsieve.hibernate.internal.rows.RowStatements.Shape;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.exec.spi.JdbcSelect;
import org.hibernate.sql.model.TableMapping;
import org.jspecify.annotations.Nullable;

/**
 * The guard's own questions about stored rows. They return ids only, and touch neither the
 * persistence context nor a cache, so they are safe in the middle of a load or a flush.
 */
public final class RowQueries {

  private final KeyLists keyLists;
  private final RowStatements statements;

  private final RowRunner runner;
  private final Model model;
  private final @Nullable MySqlLocks mySql;
  private final MySqlLocks.Read read;
  private final RowQueries latest;
  private final CollectionRows collections;

  public RowQueries(SessionFactoryImplementor factory, Model model) {
    this.model = model;
    this.keyLists = new KeyLists(factory);
    this.statements = new RowStatements(factory, keyLists);
    this.mySql =
        MySqlLocks.areNeededBy(factory.getJdbcServices().getDialect())
            ? new MySqlLocks(model.tableNames()::keyColumns)
            : null;
    this.runner = new RowRunner(keyLists, mySql);
    this.read = MySqlLocks.Read.SNAPSHOT;
    this.collections = new CollectionRows(factory, keyLists, runner, read);
    this.latest = new RowQueries(factory, this);
  }

  private RowQueries(SessionFactoryImplementor factory, RowQueries plain) {
    this.model = plain.model;
    this.keyLists = plain.keyLists;
    this.statements = plain.statements;
    this.mySql = plain.mySql;
    this.runner = plain.runner;
    this.read = MySqlLocks.Read.SHARED;
    this.collections = new CollectionRows(factory, keyLists, runner, read);
    this.latest = this;
  }

  /**
   * The same questions about the latest committed rows, where the transaction has an older
   * snapshot.
   */
  public RowQueries latest() {
    return latest;
  }

  public RelatedRows related() {
    return new RelatedRows(this);
  }

  public CollectionRows collections() {
    return collections;
  }

  public WholeTableQueries wholeTables() {
    return new WholeTableQueries(this, statements);
  }

  /** Null unless the database needs them. */
  public @Nullable MySqlLocks mySqlLocks() {
    return mySql;
  }

  /** Which rows a question sees. */
  public enum Rows {
    /** Those that Hibernate would load. */
    VISIBLE,
    /** Also those that {@code @SQLRestriction} hides. */
    STORED,
    /** As STORED, in the joined tables too: all that the database's own cascade reaches. */
    REACHED,
    /**
     * As STORED, locked until the transaction ends, and judged as they are once they are locked.
     */
    LOCKED
  }

  /** The filters that rows must pass, with their values. */
  public static final class Test {
    private final FilterValues values = new FilterValues(JdbcParameterBindings.NO_BINDINGS);
    private final List<FilterUse> uses = new ArrayList<>();

    public void add(CompiledFilter filter, Need need, Parameters parameters) {
      uses.add(values.add(filter.forFewRows(), need, parameters));
    }

    public boolean has(CompiledFilter filter) {
      return uses.stream().anyMatch(use -> use.filter() == filter.forFewRows());
    }

    public boolean passesAll() {
      return uses.isEmpty();
    }

    List<FilterUse> uses() {
      return List.copyOf(uses);
    }

    FilterValues values() {
      return values;
    }

    private boolean hasSubquery() {
      return uses.stream().anyMatch(use -> use.filter().hasSubquery());
    }
  }

  /** Those of the ids, as they were given, whose rows exist and pass the test. */
  public List<Object> passing(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      List<?> ids,
      Test test,
      Rows rows) {
    if (rows == Rows.LOCKED && !locksWhileJudging(entity, test)) {
      lock(session, entity, ids, false);
      return passing(session, entity, ids, test, Rows.STORED);
    }
    List<Object> found = storedIds(session, entity, ids, test, rows);
    if (found.isEmpty() || KeyLists.isSpeltOneWay(entity.getIdentifierMapping())) {
      return found;
    }
    // The database may match an id that it spells otherwise, and only it can tell which.
    List<Object> rest = Ids.without(entity, ids, found);
    if (!rest.isEmpty()
        && (ids.size() == 1 || !storedIds(session, entity, rest, test, rows).isEmpty())) {
      rest =
          rest.stream()
              .filter(
                  id ->
                      ids.size() > 1
                          && storedIds(session, entity, List.of(id), test, rows).isEmpty())
              .toList();
    }
    return new ArrayList<>(Ids.without(entity, ids, rest));
  }

  /** An id as the values of its columns. */
  public record StoredKey(List<Object> columns) {}

  /** Whether none of the rows that have these keys fails the test. */
  public boolean allPass(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      List<StoredKey> keys,
      Test test) {
    int passing = storedIds(session, entity, keys, test, Rows.STORED).size();
    return passing == keys.size()
        || passing == storedIds(session, entity, keys, new Test(), Rows.STORED).size();
  }

  /** The ids as the database spells them, which is how other questions return them. */
  public List<Object> asStored(
      SharedSessionContractImplementor session, EntityPersister entity, List<Object> ids) {
    return KeyLists.isSpeltOneWay(entity.getIdentifierMapping())
        ? ids
        : storedIds(session, entity, ids, new Test(), Rows.STORED);
  }

  private List<Object> storedIds(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      List<?> ids,
      Test test,
      Rows rows) {
    ModelPart key = entity.getIdentifierMapping();
    String hql = selectIds(entity);
    boolean locked = rows == Rows.LOCKED;
    List<Object> found =
        runner.forKeys(
            session,
            key,
            locked ? inLockOrder(ids, key, session) : ids,
            test,
            markers ->
                runner.reading(
                    statements.kept(new Shape(hql, key, markers, test.uses(), rows)),
                    locked ? MySqlLocks.Read.EXCLUSIVE : read,
                    true,
                    session));
    return IdColumns.ids(found, entity, session);
  }

  /** Whether one statement can both lock rows and test them as they are once it has the lock. */
  public boolean locksWhileJudging(EntityPersister entity, Test test) {
    return mySql != null
        || (!test.hasSubquery()
            && TableNames.tablesOfHierarchy(entity).size() == 1
            && !entity.getTableName().startsWith("("));
  }

  /**
   * Locks the rows in each of their tables until the transaction ends.
   *
   * @param forDeletion whether no new row may refer to them either
   */
  public void lock(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      List<?> ids,
      boolean forDeletion) {
    ModelPart key = entity.getIdentifierMapping();
    List<?> ordered = inLockOrder(ids, key, session);
    Set<String> locked = new HashSet<>();
    for (EntityInfo member : model.entity(entity).family()) {
      EntityPersister persister = model.persister(member);
      boolean hasNoTable =
          persister instanceof UnionSubclassEntityPersister && persister.isAbstract();
      for (TableMapping table : persister.getTableMappings()) {
        String name = table.getTableName();
        if (!hasNoTable && !name.startsWith("(") && locked.add(name)) {
          runner.forKeys(
              session,
              key,
              ordered,
              new Test(),
              markers ->
                  runner.reading(
                      statements.lock(
                          new RowStatements.LockShape(
                              name, TableNames.keyColumns(table), key, markers, forDeletion)),
                      MySqlLocks.Read.EXCLUSIVE,
                      true,
                      session));
        }
      }
    }
  }

  /** Each statement locks in the order of its keys, so only several need them sorted. */
  private List<?> inLockOrder(
      List<?> ids, ModelPart key, SharedSessionContractImplementor session) {
    return ids.size() > keyLists.most(key) ? KeyLists.sorted(ids, key, session) : ids;
  }

  /** Whether Hibernate would load the row if no rule applied. */
  public boolean exists(
      SharedSessionContractImplementor session, EntityPersister entity, Object id) {
    return !visible(session, entity, List.of(id), new Test()).isEmpty();
  }

  /**
   * The ids of the rows that Hibernate would load and that pass the test. Another tenant's rows are
   * absent.
   */
  public List<Object> visible(
      SharedSessionContractImplementor session, EntityPersister entity, List<?> ids, Test test) {
    List<Object> passing = passing(session, entity, ids, test, Rows.VISIBLE);
    AttributeMapping tenant =
        session.getLoadQueryInfluencers().getEnabledFilter(Mappings.TENANT_FILTER) == null
            ? null
            : Mappings.tenantAttribute(entity);
    if (tenant != null) {
      passing.removeIf(
          id ->
              !session
                  .getTenantIdentifierValue()
                  .equals(value(session, entity, Model.pathOf(tenant), false, id)));
    }
    return passing;
  }

  /** One attribute of a stored row; for a reference, its id. */
  public @Nullable Object value(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      String path,
      boolean isReference,
      Object id) {
    boolean isComposite =
        isReference
            && ((EntityValuedModelPart) entity.findByPath(path))
                    .getEntityMappingType()
                    .getIdentifierMapping()
                instanceof CompositeIdentifierMapping;
    String hql =
        "select "
            + (isReference ? "id(r." + path + ")" : "r." + path)
            + " from "
            + entity.getEntityName()
            + " r";
    List<Object> values =
        isComposite
            ? related().of(session, entity, path, id)
            : run(
                session, hql, entity.getIdentifierMapping(), List.of(id), new Test(), Rows.STORED);
    return values.isEmpty() ? null : values.get(0);
  }

  /** The same for several rows, in the order of their ids. */
  public List<@Nullable Object> values(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      String path,
      List<Object> ids) {
    ModelPart part = entity.findByPath(path);
    boolean isReference = part instanceof EntityValuedModelPart;
    List<@Nullable Object> values = new ArrayList<>();
    if (entity.getIdentifierMapping() instanceof BasicValuedModelPart key
        && KeyLists.isSpeltOneWay(key)
        && (!isReference || (Model.holdsTargetId(part) && part.getJdbcTypeCount() == 1))) {
      Map<Object, @Nullable Object> byId = new HashMap<>();
      String hql =
          "select id(r), "
              + (isReference ? "fk(r." + path + ")" : "r." + path)
              + " from "
              + entity.getEntityName()
              + " r";
      run(session, hql, key, ids, new Test(), Rows.STORED)
          .forEach(row -> byId.put(((Object[]) row)[0], ((Object[]) row)[1]));
      ids.forEach(id -> values.add(byId.get(id)));
    } else {
      ids.forEach(id -> values.add(value(session, entity, path, isReference, id)));
    }
    return values;
  }

  /** Whether a row passes the test in a rewritten statement, which may read other tables. */
  public boolean passesIn(
      UnaryOperator<JdbcSelect> rewrite,
      SharedSessionContractImplementor session,
      EntityPersister entity,
      Object id,
      Test test) {
    ModelPart key = entity.getIdentifierMapping();
    Prepared query =
        statements.kept(
            new Shape(
                "select 1 from " + entity.getEntityName() + " r",
                key,
                1,
                test.uses(),
                Rows.STORED));
    keyLists.bind(List.of(id), key, query.keys(), test.values, session);
    return !RowRunner.list(new Prepared(rewrite.apply(query.select()), query.keys()), test, session)
        .isEmpty();
  }

  List<Object> run(
      SharedSessionContractImplementor session,
      String hql,
      ModelPart key,
      List<?> values,
      Test test,
      Rows rows) {
    return runner.forKeys(
        session,
        key,
        values,
        test,
        markers ->
            runner.reading(
                statements.kept(new Shape(hql, key, markers, test.uses(), rows)),
                read,
                false,
                session));
  }

  static String selectIds(EntityPersister entity) {
    return "select " + IdColumns.select("r", entity) + " from " + entity.getEntityName() + " r";
  }
}
