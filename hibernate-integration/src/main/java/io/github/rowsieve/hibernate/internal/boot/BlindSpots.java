package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.session.Guard;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.boot.Metadata;
import org.hibernate.mapping.PersistentClass;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Warns of mappings through which protected rows can travel where the guard does not look. */
final class BlindSpots {
  private static final Logger LOG = Logger.getLogger("io.github.rowsieve");

  /** By name, since Envers may be absent. */
  private static final Set<String> HISTORY_ANNOTATIONS =
      Set.of(
          "org.hibernate.envers.Audited",
          "org.hibernate.annotations.Audited",
          "org.hibernate.annotations.Temporal");

  private BlindSpots() {}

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

  private static void warnOfSql(
      String mapping,
      org.hibernate.mapping.Table own,
      List<PersistentClass> guarded,
      Stream<@Nullable String> statements) {
    String sql = statements.filter(Objects::nonNull).collect(Collectors.joining(" "));
    if (sql.isEmpty()) {
      return;
    }
    guarded.stream()
        .map(entity -> entity.getTable().getName())
        .distinct()
        .filter(
            table ->
                !table.equals(own.getName())
                    && Pattern.compile("(?iU)\\b" + Pattern.quote(table) + "\\b")
                        .matcher(sql)
                        .find())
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
