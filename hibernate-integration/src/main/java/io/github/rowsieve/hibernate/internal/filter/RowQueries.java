package io.github.rowsieve.hibernate.internal.filter;

import io.github.rowsieve.hibernate.internal.filter.RowStatements.Prepared;
import io.github.rowsieve.hibernate.internal.filter.RowStatements.Shape;
import io.github.rowsieve.hibernate.internal.model.Cascades;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import io.github.rowsieve.internal.policy.Need;
import io.github.rowsieve.internal.resolve.Parameters;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.binder.internal.TenantIdBinder;
import org.hibernate.engine.internal.TenantIdHelper;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.exec.internal.BaseExecutionContext;
import org.hibernate.sql.exec.internal.JdbcParameterBindingsImpl;
import org.hibernate.sql.exec.internal.JdbcSelectExecutorStandardImpl;
import org.hibernate.sql.exec.spi.JdbcParameterBindings;
import org.hibernate.sql.results.internal.RowTransformerSingularReturnImpl;
import org.hibernate.sql.results.spi.ListResultsConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The guard's own questions about stored rows. They return ids only, and touch neither the
 * persistence context nor a cache, so they are safe in the middle of a load or a flush.
 */
public final class RowQueries {

  private final KeyLists keyLists;
  private final RowStatements statements;

  public RowQueries(SessionFactoryImplementor factory) {
    this.keyLists = new KeyLists(factory);
    this.statements = new RowStatements(factory, keyLists);
  }

  /** Which rows a question sees. */
  public enum Rows {
    /** Those that Hibernate would load. */
    VISIBLE,
    /** Also those that {@code @SQLRestriction} hides. */
    STORED,
    /** As STORED, in the joined tables too: all that the database's own cascade reaches. */
    REACHED,
    /** As STORED, and locked until the transaction ends. */
    LOCKED
  }

  /** The filters that rows must pass, with their values. */
  public static final class Test {
    private final JdbcParameterBindings keys = new JdbcParameterBindingsImpl(4);
    private final FilterValues values = new FilterValues(keys);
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
  }

  /** The ids, among those given, of the rows that exist and pass the test. */
  public List<Object> passing(
      SharedSessionContractImplementor session,
      EntityPersister entity,
      List<?> ids,
      Test test,
      Rows rows) {
    String hql = "select id(r) from " + entity.getEntityName() + " r";
    if (rows == Rows.LOCKED
        && entity instanceof UnionSubclassEntityPersister
        && entity.hasSubclasses()) {
      // The filter reads a union of tables, which cannot be locked; each table can.
      Stream.concat(Stream.of(entity), entity.getSubMappingTypes().stream())
          .filter(member -> !member.isAbstract())
          .forEach(
              member ->
                  run(
                      session,
                      "select id(r) from " + member.getEntityName() + " r",
                      member.getIdentifierMapping(),
                      ids,
                      new Test(),
                      Rows.LOCKED));
      return run(session, hql, entity.getIdentifierMapping(), ids, test, Rows.STORED);
    }
    return run(session, hql, entity.getIdentifierMapping(), ids, test, rows);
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
    String hql =
        "select "
            + (isReference ? "id(r." + path + ")" : "r." + path)
            + " from "
            + entity.getEntityName()
            + " r";
    List<Object> values =
        run(session, hql, entity.getIdentifierMapping(), List.of(id), new Test(), Rows.STORED);
    return values.isEmpty() ? null : values.get(0);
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
    keyLists.bind(List.of(id), key, query.keys(), test.keys, session);
    return !list(new Prepared(tables.applyTo(query.select()), query.keys()), test, session)
        .isEmpty();
  }

  /** The lowest ids of the rows that pass the test. The statement is not kept. */
  public List<Object> firstPassing(
      SharedSessionContractImplementor session, EntityPersister entity, Test test, int most) {
    String hql = "select id(r) from " + entity.getEntityName() + " r order by id(r) limit " + most;
    return ofTenant(
        session,
        entity,
        list(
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
      SharedSessionContractImplementor session, EntityPersister entity, List<Object> ids) {
    return session.getTenantIdentifierValue() == null
        ? ids
        : ids.stream().filter(id -> exists(session, entity, id)).toList();
  }

  /** The ids, in order, of all rows that fail the test's last filter and pass the others. */
  public List<Object> failingOnlyLast(
      SharedSessionContractImplementor session, EntityPersister entity, Test test) {
    String hql = "select id(r) from " + entity.getEntityName() + " r order by id(r)";
    List<Object> ids =
        list(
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
            "select id(r) from " + entity.getEntityName() + " r",
            entity.getIdentifierMapping(),
            RowStatements.ANY_FAILS,
            List.copyOf(test.uses),
            Rows.STORED);
    return list(statements.kept(shape), test, session);
  }

  /** The ids of the rows that an association of one owner leads to. */
  public List<Object> related(
      SharedSessionContractImplementor session,
      EntityPersister owner,
      String path,
      Object ownerId) {
    return run(
        session,
        "select id(t) from " + owner.getEntityName() + " r join r." + path + " t",
        owner.getIdentifierMapping(),
        List.of(ownerId),
        new Test(),
        Rows.STORED);
  }

  /** The ids of the rows whose one-to-many holds any of the elements. */
  public List<Object> owners(
      SharedSessionContractImplementor session,
      CollectionPersister collection,
      List<?> elementIds) {
    EntityPersister elements = collection.getElementPersister();
    String hql =
        "select id(t) from "
            + elements.getEntityName()
            + " r join "
            + collection.getOwnerEntityPersister().getEntityName()
            + " t on r member of t."
            + Model.pathOf(collection.getAttributeMapping());
    return run(session, hql, elements.getIdentifierMapping(), elementIds, new Test(), Rows.STORED);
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
    String hql = "select distinct id(t) from " + parent.getEntityName() + " r join " + joined;
    return run(
        session, hql, parent.getIdentifierMapping(), List.of(parentId), new Test(), Rows.REACHED);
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
    return run(
        session,
        "select id(r) from " + entity.getEntityName() + " r",
        key,
        List.of(value),
        new Test(),
        Rows.VISIBLE);
  }

  private List<Object> run(
      SharedSessionContractImplementor session,
      String hql,
      ModelPart key,
      List<?> values,
      Test test,
      Rows rows) {
    List<Object> found = new ArrayList<>();
    int most = keyLists.most(key);
    for (int start = 0; start < values.size(); start += most) {
      List<?> part = values.subList(start, Math.min(values.size(), start + most));
      Prepared query =
          statements.kept(
              new Shape(
                  hql, key, keyLists.markers(key, part.size()), List.copyOf(test.uses), rows));
      keyLists.bind(part, key, query.keys(), test.keys, session);
      found.addAll(list(query, test, session));
    }
    return found;
  }

  private static List<Object> list(
      Prepared query, Test test, SharedSessionContractImplementor session) {
    SessionGuard.of(session).expectStatement(true);
    return JdbcSelectExecutorStandardImpl.INSTANCE.list(
        query.select(),
        test.values,
        new BaseExecutionContext(session),
        RowTransformerSingularReturnImpl.instance(),
        ListResultsConsumer.UniqueSemantic.NONE);
  }
}
