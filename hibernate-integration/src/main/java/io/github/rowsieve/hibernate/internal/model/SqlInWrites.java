package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.UnreadableSql;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.generator.Generator;
import org.hibernate.generator.OnExecutionGenerator;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.Template;
import org.jspecify.annotations.Nullable;

/**
 * The protected entities that a mapping's own SQL reads when a row is written: in a column's write
 * expression, a generator's SQL, or the formula of a generated attribute. No filter reaches those.
 */
public final class SqlInWrites {
  private final Dialect dialect;
  private final ProtectedTables tables;
  private final Map<String, Set<EntityInfo>> byMapping = new HashMap<>();

  public SqlInWrites(
      SessionFactoryImplementor factory, ProtectedTables tables, UncheckedReads unchecked) {
    this.dialect = factory.getJdbcServices().getDialect();
    this.tables = tables;
    if (!tables.guarded().isEmpty()) {
      factory.getMappingMetamodel().forEachEntityDescriptor(entity -> read(entity, unchecked));
    }
  }

  /** Takes an entity's name or a collection's role. */
  public Set<EntityInfo> readBy(String mapping) {
    return byMapping.getOrDefault(mapping, Set.of());
  }

  private void read(EntityPersister entity, UncheckedReads unchecked) {
    String name = entity.getEntityName();
    read(name, entity.getIdentifierMapping(), entity.getGenerator());
    entity.forEachAttributeMapping(
        attribute -> {
          if (!unchecked.include(entity, attribute)) {
            read(name, attribute, attribute.getGenerator());
          }
        });
    for (AttributeMapping attribute : Model.leaves(entity)) {
      if (attribute instanceof PluralAttributeMapping plural
          && !plural.getCollectionDescriptor().isOneToMany()
          && !unchecked.include(entity, plural)) {
        // A stateless session writes a collection with its owner, and announces only the owner.
        Stream.of(plural.getIndexDescriptor(), plural.getElementDescriptor())
            .filter(Objects::nonNull)
            .forEach(
                part ->
                    List.of(name, plural.getCollectionDescriptor().getRole())
                        .forEach(mapping -> read(mapping, part, null)));
      }
    }
  }

  private void read(String mapping, ModelPart part, @Nullable Generator generator) {
    OnExecutionGenerator inDatabase =
        generator instanceof OnExecutionGenerator own && own.generatedOnExecution() ? own : null;
    if (inDatabase != null && inDatabase.referenceColumnsInSql(dialect)) {
      Stream.ofNullable(inDatabase.getReferencedColumnValues(dialect))
          .flatMap(Stream::of)
          .forEach(sql -> scan(mapping, sql));
    }
    part.forEachSelectable(
        (index, column) -> {
          scan(mapping, column.getCustomWriteExpression());
          if (inDatabase != null) {
            scan(
                mapping,
                column.isFormula()
                    ? column.getSelectionExpression()
                    : column.getCustomReadExpression());
          }
        });
  }

  private void scan(String mapping, @Nullable String sql) {
    if (sql == null || sql.equals("?")) {
      return;
    }
    Set<EntityInfo> read = new LinkedHashSet<>(readBy(mapping));
    try {
      new SqlText(sql.replace(Template.TEMPLATE, "t"), dialect)
          .tables()
          .forEach(table -> read.addAll(tables.exposedBy(table.name())));
    } catch (UnreadableSql mayReadAny) {
      read.addAll(tables.guarded());
    }
    if (!read.isEmpty()) {
      byMapping.put(mapping, read);
    }
  }
}
