package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.sql.SqlName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.engine.jdbc.env.spi.ExtractedDatabaseMetaData;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.TableDetails;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.model.TableMapping;
import org.jspecify.annotations.Nullable;

/** Tells which names mean the same table in one persistence unit. */
public final class TableNames {
  private final Dialect dialect;
  private final @Nullable String currentSchema;
  private final Map<String, Optional<SqlName>> parsed = new ConcurrentHashMap<>();
  private final Map<String, List<Mapped>> mappedByKey = new HashMap<>();

  private record Mapped(SqlName name, List<String> keyColumns) {}

  public TableNames(SessionFactoryImplementor factory) {
    dialect = factory.getJdbcServices().getDialect();
    ExtractedDatabaseMetaData database = factory.getJdbcServices().getExtractedMetaDataSupport();
    currentSchema =
        dialect instanceof MySQLDialect
            ? database.getConnectionCatalogName()
            : database.getConnectionSchemaName();
    MappingMetamodel mappings = factory.getMappingMetamodel();
    mappings.forEachEntityDescriptor(
        entity ->
            Stream.of(entity.getTableMappings())
                .forEach(table -> addMapped(table.getTableName(), keyColumns(table))));
    mappings.forEachCollectionDescriptor(
        collection ->
            addMapped(
                collection.getTableName(),
                Model.columns(collection.getAttributeMapping().getKeyDescriptor().getKeyPart())));
  }

  /** The tables, or the subselect, that hold one row of exactly this entity. */
  public static List<String> ownTables(EntityPersister entity) {
    return Stream.of(entity.getTableMappings()).map(TableMapping::getTableName).toList();
  }

  /** The tables that hold the rows of an entity's root and of all its subclasses. */
  public static List<String> tablesOfHierarchy(EntityMappingType entity) {
    EntityMappingType root = entity.getRootEntityDescriptor();
    return Stream.concat(Stream.of(root), root.getSubMappingTypes().stream())
        .flatMap(member -> ownTables(member.getEntityPersister()).stream())
        .distinct()
        .toList();
  }

  public static List<String> keyColumns(TableDetails table) {
    return table.getKeyDetails().getKeyColumns().stream()
        .map(TableDetails.KeyColumn::getColumnName)
        .toList();
  }

  private void addMapped(String table, List<String> keyColumns) {
    SqlName name = parse(table);
    if (name != null) {
      mappedByKey
          .computeIfAbsent(name.key(), unused -> new ArrayList<>())
          .add(new Mapped(name, keyColumns));
    }
  }

  /**
   * The columns with a row's id, or with its owner's in a collection table; none if no mapping has
   * the table.
   */
  public List<String> keyColumns(SqlName table) {
    Mapped mapped = mapped(table);
    return mapped == null ? List.of() : mapped.keyColumns();
  }

  private @Nullable Mapped mapped(SqlName table) {
    return mappedByKey.getOrDefault(table.key(), List.of()).stream()
        .filter(other -> areSame(table, other.name()))
        .findFirst()
        .orElse(null);
  }

  /** The name of a mapping's table; null for a subselect. */
  public @Nullable SqlName parse(String table) {
    return table.startsWith("(")
        ? null
        : parsed
            .computeIfAbsent(table, text -> Optional.ofNullable(SqlName.parse(text, dialect)))
            .orElse(null);
  }

  /**
   * Whether a name may mean a mapped table. One that no mapping has could be found in any schema,
   * as on a search path.
   */
  public boolean mayMean(SqlName name, String mappedTable) {
    SqlName table = parse(mappedTable);
    return table != null && name.mayBe(table) && (areSame(name, table) || mapped(name) == null);
  }

  private boolean areSame(SqlName one, SqlName other) {
    return one.in(currentSchema).mayBe(other.in(currentSchema));
  }
}
