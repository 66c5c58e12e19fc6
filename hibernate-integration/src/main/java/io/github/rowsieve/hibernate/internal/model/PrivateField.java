package io.github.rowsieve.hibernate.internal.model;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.hibernate.collection.spi.AbstractPersistentCollection;
import org.hibernate.mapping.SimpleValue;
import org.hibernate.sql.ast.tree.from.TableGroupJoin;
import org.hibernate.sql.ast.tree.select.QueryPart;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectClause;
import org.hibernate.sql.results.graph.collection.internal.ListInitializer;
import org.hibernate.sql.results.jdbc.internal.JdbcValuesResultSetImpl;
import org.jspecify.annotations.Nullable;

/**
 * A field of Hibernate's that has no setter. All such access is here, and is resolved at start-up,
 * so that a Hibernate version without one of these fields stops the application at once.
 */
public final class PrivateField {
  public static final PrivateField WHERE =
      new PrivateField(QuerySpec.class, "whereClauseRestrictions");
  public static final PrivateField SELECTIONS =
      new PrivateField(SelectClause.class, "sqlSelections");
  public static final PrivateField HAVING =
      new PrivateField(QuerySpec.class, "havingClauseRestrictions");
  public static final PrivateField ORDER = new PrivateField(QueryPart.class, "sortSpecifications");
  public static final PrivateField OFFSET =
      new PrivateField(QueryPart.class, "offsetClauseExpression");
  public static final PrivateField FETCH =
      new PrivateField(QueryPart.class, "fetchClauseExpression");
  public static final PrivateField JOIN_TYPE = new PrivateField(TableGroupJoin.class, "joinType");
  public static final PrivateField RESULT_SET =
      new PrivateField(JdbcValuesResultSetImpl.class, "resultSetAccess");
  public static final PrivateField LIST_INDEX =
      new PrivateField(ListInitializer.class, "listIndexAssembler");
  public static final PrivateField ON = new PrivateField(TableGroupJoin.class, "predicate");
  public static final PrivateField INITIALIZED =
      new PrivateField(AbstractPersistentCollection.class, "initialized");
  public static final PrivateField FACTORY_UUID =
      new PrivateField(AbstractPersistentCollection.class, "sessionFactoryUuid");
  public static final PrivateField CACHED_SIZE =
      new PrivateField(AbstractPersistentCollection.class, "cachedSize");
  public static final PrivateField FOREIGN_KEY_ENABLED =
      new PrivateField(SimpleValue.class, "foreignKeyEnabled");

  private final Field field;

  private PrivateField(Class<?> owner, String name) {
    try {
      field = owner.getDeclaredField(name);
      field.setAccessible(true);
    } catch (NoSuchFieldException e) {
      throw new IllegalStateException(
          "RowSieve does not support this version of Hibernate ORM: "
              + owner.getName()
              + "."
              + name
              + " is missing",
          e);
    }
  }

  /** The fields in which a persistent collection keeps its elements. */
  public static List<PrivateField> contentsOf(AbstractPersistentCollection<?> collection) {
    List<PrivateField> fields = new ArrayList<>();
    for (Class<?> type = collection.getClass();
        type != AbstractPersistentCollection.class;
        type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())
            && (Collection.class.isAssignableFrom(field.getType())
                || Map.class.isAssignableFrom(field.getType()))) {
          fields.add(new PrivateField(type, field.getName()));
        }
      }
    }
    return fields;
  }

  public Field field() {
    return field;
  }

  public @Nullable Object get(Object target) {
    try {
      return field.get(target);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  public void set(Object target, @Nullable Object value) {
    try {
      field.set(target, value);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
