package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.filter.RowStatements.Prepared;
import io.github.rowsieve.hibernate.internal.filter.RowStatements.Shape;
import io.github.rowsieve.hibernate.internal.model.Cascades;
import io.github.rowsieve.hibernate.internal.model.IdParts;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.TableNames;
import io.github.rowsieve.hibernate.internal.session.ObjectReads;
import io.github.rowsieve.hibernate.internal.sql.MySqlLocks;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.engine.internal.TenantIdHelper;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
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
    this.latest = new RowQueries(this);
  }

  private RowQueries(RowQueries plain) {
    this.model = plain.model;
    this.keyLists = plain.keyLists;
    this.statements = plain.statements;
    this.mySql = plain.mySql;
    this.runner = plain.runner;
    this.read = MySqlLocks.Read.SHARED;
    this.latest = this;
  }

  /**
   * The same questions about the latest committed rows, where the transaction has an older
   * snapshot.
   */
  public RowQueries latest() {
    return latest;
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
      uses.add(values.add(filter, need, parameters));
    }

    public boolean has(CompiledFilter filter) {
      return uses.stream().anyMatch(use -> use.filter() == filter);
    }

    public boolean passesAll() {
      return uses.isEmpty();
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
    List<Object> rest = ObjectReads.without(entity, ids, found);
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
    return new ArrayList<>(ObjectReads.without(entity, ids, rest));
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
                    statements.kept(new Shape(hql, key, markers, List.copyOf(test.uses), rows)),
                    locked ? MySqlLocks.Read.EXCLUSIVE : read,
                    true,
                    session));
    return IdParts.ids(found, entity, session);
  }

  /** Whether one statement can both lock rows and test them as they are once it has the lock. */
  public boolean locksWhileJudging(EntityPersister entity, Test test) {
    return mySql != null
        || (!test.hasSubquery()
            && model.tablesOfHierarchy(entity).size() == 1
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
        session.getLoadQueryInfluencers().getEnabledFilter(TenantIdBinder.FILTER_NAME) == null
            ? null
            : TenantIdHelper.tenantIdAttribute(entity);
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
    EntityMappingType target =
        isReference
            ? ((EntityValuedModelPart) entity.findByPath(path)).getEntityMappingType()
            : null;
    String hql =
        "select "
            + (target == null ? "r." + path : IdParts.select("r." + path, target))
            + " from "
            + entity.getEntityName()
            + " r";
    List<Object> values =
        run(session, hql, entity.getIdentifierMapping(), List.of(id), new Test(), Rows.STORED);
    values.removeIf(
        row ->
            row == null || (target != null && row instanceof Object[] parts && parts[0] == null));
    return values.isEmpty()
        ? null
        : (target == null ? values : IdParts.ids(values, target, session)).get(0);
  }

  /** Whether a row would pass the test if the tables were as imagined. */
  public boolean passesImagined(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      Object id,
      Test test,
      ImaginedTables tables) {
    ModelPart key = entity.getIdentifierMapping();
    Prepared query =
        statements.kept(
            new Shape(
                "select 1 from " + entity.getEntityName() + " r",
                key,
                1,
                List.copyOf(test.uses),
                Rows.STORED));
    keyLists.bind(List.of(id), key, query.keys(), test.values, session);
    return !RowRunner.list(
            new Prepared(tables.applyTo(query.select(), model.tableNames()), query.keys()),
            test,
            session)
        .isEmpty();
  }

  /** The lowest ids of the rows that pass the test. The statement is not kept. */
  public List<Object> firstPassing(
      SharedSessionContractImplementor session, EntityPersister entity, Test test, int most) {
    String hql = selectIds(entity) + " order by " + IdParts.select("r", entity) + " limit " + most;
    return ofTenant(
        session,
        entity,
        RowRunner.list(
            statements.prepare(
                new Shape(
                    hql,
                    entity.getIdentifierMapping(),
                    RowStatements.ALL_PASS,
                    List.copyOf(test.uses),
                    Rows.VISIBLE)),
            test,
            session));
  }

  private List<Object> ofTenant(
      SharedSessionContractImplementor session, EntityPersister entity, List<Object> rows) {
    List<Object> ids = IdParts.ids(rows, entity, session);
    return session.getTenantIdentifierValue() == null
        ? ids
        : ids.stream().filter(id -> exists(session, entity, id)).toList();
  }

  /** The ids, in order, of all rows that fail the test's last filter and pass the others. */
  public List<Object> failingOnlyLast(
      SharedSessionContractImplementor session, EntityPersister entity, Test test) {
    String hql = selectIds(entity) + " order by " + IdParts.select("r", entity);
    List<Object> ids =
        RowRunner.list(
            statements.kept(
                new Shape(
                    hql,
                    entity.getIdentifierMapping(),
                    RowStatements.LAST_FAILS,
                    List.copyOf(test.uses),
                    Rows.VISIBLE)),
            test,
            session);
    return ofTenant(session, entity, ids);
  }

  /** The ids of all stored rows that fail the test. */
  public List<Object> allFailing(
      SharedSessionContractImplementor session, EntityPersister entity, Test test) {
    Shape shape =
        new Shape(
            selectIds(entity),
            entity.getIdentifierMapping(),
            RowStatements.ANY_FAILS,
            List.copyOf(test.uses),
            Rows.STORED);
    return IdParts.ids(RowRunner.list(statements.kept(shape), test, session), entity, session);
  }

  /** The ids of the rows that an association of one owner leads to. */
  public List<Object> related(
      SharedSessionContractImplementor session,
      EntityPersister owner,
      String path,
      Object ownerId) {
    ModelPart attribute = owner.findByPath(path);
    EntityMappingType target =
        ((EntityValuedModelPart)
                (attribute instanceof PluralAttributeMapping plural
                    ? plural.getElementDescriptor()
                    : attribute))
            .getEntityMappingType();
    return idsOf(
        session,
        target,
        owner.getEntityName() + " r join r." + path + " t",
        owner.getIdentifierMapping(),
        List.of(ownerId),
        Rows.STORED);
  }

  /** The ids of {@code t}, for the rows of {@code r} that have one of the keys. */
  private List<Object> idsOf(
      SharedSessionContractImplementor session,
      EntityMappingType target,
      String from,
      ModelPart key,
      List<?> keys,
      Rows rows) {
    String hql = "select distinct " + IdParts.select("t", target) + " from " + from;
    return IdParts.ids(run(session, hql, key, keys, new Test(), rows), target, session);
  }

  /** How many rows one owner's collection of values has. */
  public long countOf(
      SharedSessionContractImplementor session, CollectionPersister collection, Object ownerId) {
    EntityPersister owner = collection.getOwnerEntityPersister();
    String hql =
        "select count(*) from "
            + owner.getEntityName()
            + " r join r."
            + Model.pathOf(collection.getAttributeMapping())
            + " t";
    return (Long)
        run(session, hql, owner.getIdentifierMapping(), List.of(ownerId), new Test(), Rows.STORED)
            .get(0);
  }

  /** The ids of the rows whose one-to-many holds any of the elements. */
  public List<Object> owners(
      SharedSessionContractImplementor session,
      CollectionPersister collection,
      List<?> elementIds) {
    EntityPersister elements = collection.getElementPersister();
    EntityPersister owner = collection.getOwnerEntityPersister();
    String from =
        elements.getEntityName()
            + " r join "
            + owner.getEntityName()
            + " t on r member of t."
            + Model.pathOf(collection.getAttributeMapping());
    return idsOf(session, owner, from, elements.getIdentifierMapping(), elementIds, Rows.STORED);
  }

  /** The ids of the rows that the database deletes or changes with a parent. */
  public List<Object> dependents(
      SharedSessionContractImplementor session,
      EntityPersister parent,
      Cascades.Dependent dependent,
      EntityPersister child,
      Object parentId) {
    String children = child.getEntityName() + " t on ";
    String refers = dependent.attribute() + " = r";
    String joined;
    if (dependent.fromParent()) {
      joined = "r." + dependent.attribute() + " t";
    } else if (dependent.within() == null) {
      joined = children + "t." + refers;
    } else {
      joined = children + "1 = 1 join t." + dependent.within() + " e on e." + refers;
    }
    return idsOf(
        session,
        child,
        parent.getEntityName() + " r join " + joined,
        parent.getIdentifierMapping(),
        List.of(parentId),
        Rows.REACHED);
  }

  /**
   * The ids of the rows whose attribute has a value; for a to-one, the value of its foreign key.
   */
  public List<Object> having(
      SharedSessionContractImplementor session, EntityPersister entity, String path, Object value) {
    ModelPart attribute = entity.findByPath(path);
    ModelPart key =
        attribute instanceof EntityAssociationMapping toOne
            ? toOne.getForeignKeyDescriptor().getKeyPart()
            : attribute;
    return IdParts.ids(
        run(session, selectIds(entity), key, List.of(value), new Test(), Rows.VISIBLE),
        entity,
        session);
  }

  private List<Object> run(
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
                statements.kept(new Shape(hql, key, markers, List.copyOf(test.uses), rows)),
                read,
                false,
                session));
  }

  private static String selectIds(EntityPersister entity) {
    return "select " + IdParts.select("r", entity) + " from " + entity.getEntityName() + " r";
  }
}
