package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.hibernate.internal.sql.UnreadableSql;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.dialect.Dialect;
import org.hibernate.mapping.PersistentClass;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Warns of mappings through which protected rows can travel where the guard does not look. */
final class UnguardedMappingWarnings {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  /** By name, since not every version has them. */
  private static final Set<String> HISTORY_ANNOTATIONS =
      Set.of("org.hibernate.annotations.Audited", "org.hibernate.annotations.Temporal");

  private static final String ANY_TABLE = "";

  private UnguardedMappingWarnings() {}

  static void warn(Metadata metadata, Guard guard) {
    List<PersistentClass> guarded =
        metadata.getEntityBindings().stream()
            .filter(entity -> guard.guards(entity.getEntityName()))
            .toList();
    guarded.stream()
        .filter(entity -> keepsHistory(entity.getMappedClass()))
        .forEach(
            entity ->
                LOG.warn(
                    entity.getJpaEntityName()
                        + " is protected, but its audit or history table is not: read that only for users who may see every row"));

    for (PersistentClass entity : metadata.getEntityBindings()) {
      warnOfSql(
          metadata.getDatabase().getDialect(),
          entity.getJpaEntityName(),
          entity.getTable(),
          guarded,
          Stream.of(
              entity.getCustomSQLInsert(),
              entity.getCustomSQLUpdate(),
              entity.getCustomSQLDelete()));
    }
    for (org.hibernate.mapping.Collection collection : metadata.getCollectionBindings()) {
      warnOfSql(
          metadata.getDatabase().getDialect(),
          collection.getRole(),
          collection.getCollectionTable(),
          guarded,
          Stream.of(
              collection.getCustomSQLInsert(),
              collection.getCustomSQLUpdate(),
              collection.getCustomSQLDelete(),
              collection.getCustomSQLDeleteAll()));
    }
  }

  private static Stream<String> tablesIn(String sql, Dialect dialect) {
    try {
      // A placeholder such as {h-schema} stands where a qualifier would.
      return new SqlText(sql.replaceAll("\\{h-\\w+}", ""), dialect)
          .tables().stream().map(table -> table.name().key());
    } catch (UnreadableSql unknown) {
      return Stream.of(ANY_TABLE);
    }
  }

  private static void warnOfSql(
      Dialect dialect,
      String mapping,
      org.hibernate.mapping.Table own,
      List<PersistentClass> guarded,
      Stream<@Nullable String> statements) {
    Set<String> named =
        statements
            .filter(Objects::nonNull)
            .flatMap(sql -> tablesIn(sql, dialect))
            .collect(Collectors.toSet());
    if (named.isEmpty()) {
      return;
    }
    guarded.stream()
        .map(entity -> entity.getTable().getName())
        .distinct()
        .filter(
            table ->
                !table.equals(own.getName())
                    && (named.contains(table.toLowerCase(Locale.ROOT))
                        || named.contains(ANY_TABLE)))
        .forEach(
            table ->
                LOG.warn(
                    "The custom SQL of "
                        + mapping
                        + " names the protected table "
                        + table
                        + ", and what it does there is not checked"));
  }

  private static boolean keepsHistory(@Nullable Class<?> type) {
    return type != null
        && (keepsHistory(type.getSuperclass())
            || Stream.<AnnotatedElement[]>of(
                    new AnnotatedElement[] {type, type.getPackage()},
                    type.getDeclaredFields(),
                    type.getDeclaredMethods())
                .flatMap(Stream::of)
                .flatMap(element -> Stream.of(element.getAnnotations()))
                .anyMatch(
                    annotation ->
                        HISTORY_ANNOTATIONS.contains(annotation.annotationType().getName())));
  }
}
