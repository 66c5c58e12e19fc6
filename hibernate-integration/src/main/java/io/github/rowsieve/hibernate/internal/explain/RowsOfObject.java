package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.explain.TablesAfterSave.Cell;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.Conversions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.hibernate.Hibernate;
import org.hibernate.annotations.SoftDeleteType;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.generator.Generator;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityDiscriminatorMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.metamodel.mapping.SoftDeleteMapping;
import org.hibernate.metamodel.mapping.VirtualModelPart;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.sql.model.TableMapping;
import org.jspecify.annotations.Nullable;

/**
 * The rows that saving an object would write: its own, its collections', and those of new objects
 * that it cascades to. With them go the rows that it would delete as orphans, or unlink.
 */
public final class RowsOfObject {
  private final SharedSessionContractImplementor session;
  private final RowQueries queries;
  private final TablesAfterSave tables;

  /** The attributes of the stored object that saving leaves alone. */
  private final Set<AttributeMapping> kept;

  private final List<Saved> objects = new ArrayList<>();
  private final List<Orphans> orphans = new ArrayList<>();
  private final IdentityHashMap<Object, Saved> byObject = new IdentityHashMap<>();

  /** By object, then by table, then by column. */
  private final IdentityHashMap<Object, Map<String, Map<String, Cell>>> cells =
      new IdentityHashMap<>();

  /** An object with its id, which is made up if saving would generate it. */
  public record Saved(Object object, EntityPersister entity, Object id, boolean isNew) {}

  /** Stored rows that saving would delete. */
  public record Orphans(EntityPersister entity, List<Object> ids) {}

  public RowsOfObject(
      SessionAccess guarded,
      Authority user,
      Object root,
      boolean isNew,
      Set<AttributeMapping> kept) {
    this.kept = kept;
    this.session = guarded.session();
    this.queries = guarded.guard().rows();
    this.tables = new TablesAfterSave(session);
    discover(root, isNew);
    objects.forEach(
        saved -> addAttributes(saved, saved.entity(), saved.object(), cellsOf(saved.object())));
    objects.forEach(this::addRows);
    if (!isNew) {
      Model.leaves(objects.get(0).entity()).stream()
          .filter(attribute -> !kept.contains(attribute))
          .forEach(attribute -> dropChildren(guarded, user, attribute));
    }
  }

  public List<Orphans> orphans() {
    return orphans;
  }

  public List<Saved> objects() {
    return objects;
  }

  public TablesAfterSave tables() {
    return tables;
  }

  private void discover(Object object, boolean isNew) {
    EntityPersister entity = session.getEntityPersister(null, object);
    Object id = entity.getIdentifier(object, session);
    boolean generated =
        isNew
            && (id == null
                || (id instanceof Number number
                    && number.longValue() == 0
                    && !entity.getGenerator().allowAssignedIdentifiers()));
    Saved saved = new Saved(object, entity, generated ? unusedId(entity) : id, isNew);
    objects.add(saved);
    byObject.put(object, saved);
    for (AttributeMapping attribute : Model.leaves(entity)) {
      ModelPart target =
          attribute instanceof PluralAttributeMapping plural
              ? plural.getElementDescriptor()
              : attribute;
      if (target instanceof EntityValuedModelPart
          && attribute
              .getAttributeMetadata()
              .getCascadeStyle()
              .doCascade(CascadingActions.PERSIST)) {
        Object value = Model.valueOf(attribute, object);
        for (Object child :
            attribute instanceof PluralAttributeMapping
                ? elementsOf(value)
                : Collections.singletonList(value)) {
          if (child != null && !byObject.containsKey(child) && isUnsaved(child)) {
            discover(child, true);
          }
        }
      }
    }
  }

  private void dropChildren(SessionAccess guarded, Authority user, AttributeMapping attribute) {
    PluralAttributeMapping plural = attribute.asPluralAttributeMapping();
    boolean deletes = attribute.getAttributeMetadata().getCascadeStyle().hasOrphanDelete();
    ForeignKeyDescriptor unlinked =
        plural != null
                && plural.getCollectionDescriptor().isOneToMany()
                && !plural.getCollectionDescriptor().isInverse()
            ? plural.getKeyDescriptor()
            : null;
    if (!((plural == null ? attribute : plural.getElementDescriptor())
            instanceof EntityValuedModelPart target)
        || (!deletes && unlinked == null)) {
      return;
    }
    EntityPersister child = target.getEntityMappingType().getEntityPersister();
    List<Object> ids = DroppedChildren.of(guarded, user, objects.get(0), attribute, child);
    for (TableMapping table : child.getTableMappings()) {
      for (Object id : ids) {
        Map<String, Cell> key = keyOf(child, table, id);
        if (deletes) {
          tables.remove(table.getTableName(), key);
        } else if (unlinked != null && unlinked.getKeyTable().equals(table.getTableName())) {
          Map<String, Cell> nulls = new HashMap<>();
          unlinked
              .getKeyPart()
              .forEachSelectable(
                  (i, column) -> nulls.put(column.getSelectionExpression(), Cell.of(column, null)));
          tables.remove(table.getTableName(), key);
          tables.add(table.getTableName(), new TablesAfterSave.Row(byColumnKey(nulls), key));
        }
      }
    }
    if (deletes) {
      orphans.add(new Orphans(child, ids));
    }
  }

  private boolean isUnsaved(Object object) {
    if (object instanceof HibernateProxy || object == LazyPropertyInitializer.UNFETCHED_PROPERTY) {
      return false;
    }
    EntityEntry entry = session.getPersistenceContextInternal().getEntry(object);
    EntityPersister entity = session.getEntityPersister(null, object);
    Object id = entity.getIdentifier(object, session);
    return entry != null
        ? !entry.isExistsInDatabase()
        : id == null || !queries.exists(session, entity, id);
  }

  /** A number is larger than all stored ones, as a generated one would be. */
  private Object unusedId(EntityPersister entity) {
    Class<?> type = entity.getIdentifierMapping().getJavaType().getJavaTypeClass();
    Object id =
        type == UUID.class
            ? UUID.randomUUID()
            : type == String.class
                ? UUID.randomUUID().toString()
                : LongStream.of(Long.MAX_VALUE, Integer.MAX_VALUE, Short.MAX_VALUE)
                    .filter(most -> Conversions.convert(most, type) != null)
                    .mapToObj(most -> Conversions.convert(most - objects.size(), type))
                    .findFirst()
                    .orElse(null);
    if (id == null) {
      throw new IllegalArgumentException(
          "RowSieve cannot judge this "
              + entity.getMappedClass().getSimpleName()
              + " until it has an id.");
    }
    return id;
  }

  /** Of a collection that is not loaded, those that wait to be added. */
  private static List<Object> elementsOf(@Nullable Object collection) {
    if (collection instanceof PersistentCollection<?> lazy && !lazy.wasInitialized()) {
      List<Object> queued = new ArrayList<>();
      lazy.queuedAdditionIterator().forEachRemaining(queued::add);
      return queued;
    }
    return StoredElements.elementsOf(collection);
  }

  private Map<String, Map<String, Cell>> cellsOf(Object object) {
    return cells.computeIfAbsent(object, unused -> new HashMap<>());
  }

  private void addAttributes(
      Saved owner,
      ManagedMappingType type,
      @Nullable Object holder,
      Map<String, Map<String, Cell>> into) {
    type.forEachAttributeMapping(
        attribute -> {
          Object value = holder == null ? null : attribute.getValue(holder);
          if (value == LazyPropertyInitializer.UNFETCHED_PROPERTY
              || attribute instanceof VirtualModelPart
              || (!owner.isNew() && kept.contains(attribute))) {
            return;
          } else if (attribute instanceof PluralAttributeMapping plural) {
            addCollection(owner, plural, value);
          } else if (attribute instanceof EmbeddableValuedModelPart embedded) {
            addAttributes(owner, embedded.getEmbeddableTypeDescriptor(), value, into);
          } else if (type instanceof EntityMappingType
              && attribute == Mappings.tenantAttribute(owner.entity())) {
            // The mapping's filter reads it, and saving gives it the session's tenant.
            breakDown(
                attribute,
                value != null ? value : session.getTenantIdentifierValue(),
                (column, jdbcValue) -> put(owner, column, jdbcValue, false, into));
          } else {
            Generator generator =
                type instanceof EntityMappingType ? attribute.getGenerator() : null;
            boolean generated =
                (type instanceof EntityMappingType
                        && owner.entity().isVersioned()
                        && attribute.getStateArrayPosition()
                            == owner.entity().getVersionPropertyIndex())
                    || (generator != null
                        && (owner.isNew()
                            ? generator.generatesOnInsert()
                            : generator.generatesOnUpdate()));
            breakDown(
                attribute,
                value,
                (column, jdbcValue) -> put(owner, column, jdbcValue, generated, into));
          }
        });
  }

  private static void put(
      Saved owner,
      SelectableMapping column,
      @Nullable Object value,
      boolean generated,
      Map<String, Map<String, Cell>> into) {
    Map<String, Cell> row =
        into.computeIfAbsent(column.getContainingTableExpression(), unused -> new HashMap<>());
    String name = SqlName.keyOf(column.getSelectionExpression());
    boolean written =
        owner.isNew()
            ? column.isInsertable() && (value != null || !owner.entity().isDynamicInsert())
            : column.isUpdateable();
    if (column.isFormula()) {
      return;
    } else if (written && !generated) {
      row.put(name, Cell.of(column, value));
    } else if (generated || owner.isNew()) {
      row.putIfAbsent(name, Cell.UNKNOWN);
    }
  }

  private void breakDown(
      ModelPart part,
      @Nullable Object value,
      BiConsumer<SelectableMapping, @Nullable Object> consumer) {
    ModelPart stored = part;
    Object domainValue = value;
    if (part instanceof EntityAssociationMapping reference) {
      if (reference.getSideNature() != ForeignKeyDescriptor.Nature.KEY) {
        return;
      }
      ForeignKeyDescriptor key = reference.getForeignKeyDescriptor();
      Saved saved = byObject.get(value);
      stored = key.getKeyPart();
      domainValue =
          saved != null && reference.isReferenceToPrimaryKey()
              ? saved.id()
              : key.getAssociationKeyFromSide(value, ForeignKeyDescriptor.Nature.TARGET, session);
    }
    stored.breakDownJdbcValues(
        domainValue, (index, jdbcValue, column) -> consumer.accept(column, jdbcValue), session);
  }

  private void addCollection(Saved owner, PluralAttributeMapping plural, @Nullable Object value) {
    CollectionPersister collection = plural.getCollectionDescriptor();
    ForeignKeyDescriptor foreignKey = plural.getKeyDescriptor();
    if (collection.isInverse() || !Hibernate.isInitialized(value)) {
      return;
    }
    Object ownerKey =
        foreignKey.getTargetPart().isEntityIdentifierMapping()
            ? owner.id()
            : foreignKey.getAssociationKeyFromSide(
                owner.object(), ForeignKeyDescriptor.Nature.TARGET, session);
    Map<String, Cell> key = new LinkedHashMap<>();
    breakDown(
        foreignKey.getKeyPart(),
        ownerKey,
        (column, jdbcValue) ->
            key.put(column.getSelectionExpression(), Cell.of(column, jdbcValue)));
    if (collection.isOneToMany()) {
      elementsOf(value).stream()
          .filter(byObject::containsKey)
          .forEach(
              child ->
                  cellsOf(child)
                      .computeIfAbsent(foreignKey.getKeyTable(), unused -> new HashMap<>())
                      .putAll(byColumnKey(key)));
      return;
    }
    tables.remove(foreignKey.getKeyTable(), key);
    for (Object element : elementsOf(value)) {
      Map<String, Cell> row = byColumnKey(key);
      breakDown(
          plural.getElementDescriptor(),
          element,
          (column, jdbcValue) ->
              row.put(SqlName.keyOf(column.getSelectionExpression()), Cell.of(column, jdbcValue)));
      markAlive(plural.getSoftDeleteMapping(), row);
      tables.add(foreignKey.getKeyTable(), new TablesAfterSave.Row(row, null));
    }
  }

  private static void markAlive(@Nullable SoftDeleteMapping mark, Map<String, Cell> row) {
    if (mark != null && mark.getSoftDeleteStrategy() != SoftDeleteType.TIMESTAMP) {
      Object alive = mark.getJdbcMapping().convertToRelationalValue(false);
      row.put(SqlName.keyOf(mark.getColumnName()), new Cell("?", mark.getJdbcMapping(), alive));
    }
  }

  private static Map<String, Cell> byColumnKey(Map<String, Cell> cells) {
    Map<String, Cell> row = new HashMap<>();
    cells.forEach((column, cell) -> row.put(SqlName.keyOf(column), cell));
    return row;
  }

  private Map<String, Cell> keyOf(EntityPersister entity, TableMapping table, Object id) {
    List<Cell> parts = new ArrayList<>();
    entity
        .getIdentifierMapping()
        .breakDownJdbcValues(
            id,
            (index, value, column) -> parts.add(new Cell("?", column.getJdbcMapping(), value)),
            session);
    Map<String, Cell> key = new LinkedHashMap<>();
    table
        .getKeyDetails()
        .getKeyColumns()
        .forEach(column -> key.put(column.getColumnName(), parts.get(key.size())));
    return key;
  }

  private void addRows(Saved saved) {
    EntityPersister entity = saved.entity();
    for (TableMapping table : entity.getTableMappings()) {
      if (table.isInverse()) {
        continue;
      }
      Map<String, Cell> key = keyOf(entity, table, saved.id());
      Map<String, Cell> row = new HashMap<>();
      // With a table for each class, an inherited column still names the table of its own class.
      cellsOf(saved.object())
          .forEach(
              (holder, values) -> {
                if (holder.equals(table.getTableName())
                    || entity instanceof UnionSubclassEntityPersister) {
                  row.putAll(values);
                }
              });
      row.putAll(byColumnKey(key));
      EntityDiscriminatorMapping discriminator = entity.getDiscriminatorMapping();
      if (saved.isNew() && discriminator != null && discriminator.hasPhysicalColumn()) {
        row.put(
            SqlName.keyOf(discriminator.getSelectionExpression()),
            new Cell(entity.getDiscriminatorSQLValue(), null, null));
      }
      if (saved.isNew()) {
        markAlive(entity.getSoftDeleteMapping(), row);
      }
      tables.remove(table.getTableName(), key);
      tables.add(table.getTableName(), new TablesAfterSave.Row(row, saved.isNew() ? null : key));
    }
  }
}
