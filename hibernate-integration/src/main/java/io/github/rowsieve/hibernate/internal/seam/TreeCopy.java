package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.proxy.Reflection;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.query.sqm.function.FunctionRenderer;
import org.hibernate.sql.ast.spi.SqlSelection;
import org.hibernate.sql.ast.tree.SqlAstNode;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.cte.CteColumn;
import org.hibernate.sql.ast.tree.cte.CteTable;
import org.hibernate.sql.ast.tree.expression.ColumnReference;
import org.hibernate.sql.ast.tree.expression.JdbcParameter;
import org.hibernate.sql.ast.tree.expression.Literal;
import org.jspecify.annotations.Nullable;

/**
 * Copies a SQL tree, with some of its fields replaced. Hibernate shares a statement's tree between
 * threads and has no means to copy one, so this goes field by field, whatever the kinds of node.
 *
 * <p>The copy shares the mapping model, the result graph and the parameters. A parameter thus keeps
 * its identity, by which it is bound.
 */
public final class TreeCopy {
  private static final String TREE_PACKAGE = SqlAstNode.class.getPackageName();

  private static final ClassValue<Optional<Shape>> SHAPES =
      new ClassValue<>() {
        @Override
        protected Optional<Shape> computeValue(Class<?> type) {
          return isCopied(type) ? Optional.of(Shape.of(type)) : Optional.empty();
        }
      };

  private static final ClassValue<Shape> SHALLOW =
      new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
          return Shape.of(type);
        }
      };

  private final IdentityHashMap<Object, Map<TreeField, @Nullable Object>> replacements;
  private final IdentityHashMap<Object, Object> copies = new IdentityHashMap<>(128);

  /** How to make a node. A record's or a lambda's fields can be set only by its constructor. */
  private record Shape(List<Field> fields, Constructor<?> constructor, boolean takesFields) {
    static Shape of(Class<?> type) {
      List<Field> fields = new ArrayList<>();
      for (Class<?> level = type;
          level != Object.class && level != Record.class;
          level = level.getSuperclass()) {
        Stream.of(level.getDeclaredFields())
            .filter(field -> !Modifier.isStatic(field.getModifiers()))
            .forEach(fields::add);
      }
      fields.forEach(field -> field.setAccessible(true));
      boolean takesFields = type.isRecord() || type.isHidden();
      try {
        Constructor<?> constructor =
            takesFields
                ? type.getDeclaredConstructor(
                    fields.stream().map(Field::getType).toArray(Class<?>[]::new))
                : blankConstructor(type);
        constructor.setAccessible(true);
        return new Shape(fields, constructor, takesFields);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("RowSieve cannot copy the SQL node " + type.getName(), e);
      }
    }

    /** One that runs none of the class's code, from the JDK's module jdk.unsupported. */
    private static Constructor<?> blankConstructor(Class<?> type)
        throws ReflectiveOperationException {
      Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
      return (Constructor<?>)
          factory
              .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
              .invoke(
                  factory.getMethod("getReflectionFactory").invoke(null),
                  type,
                  Object.class.getConstructor());
    }
  }

  private TreeCopy(IdentityHashMap<Object, Map<TreeField, @Nullable Object>> replacements) {
    this.replacements = replacements;
  }

  public static <S extends Statement> S of(S tree) {
    return of(tree, new IdentityHashMap<>(0));
  }

  /** The values that replace a node's fields may hold parts of the tree, and are copied too. */
  @SuppressWarnings("unchecked") // A copy has its original's class.
  public static <S extends Statement> S of(
      S tree, IdentityHashMap<Object, Map<TreeField, @Nullable Object>> replacements) {
    try {
      return (S) requireNonNull(new TreeCopy(replacements).copy(tree));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("RowSieve cannot copy this statement", e);
    }
  }

  /** Another object with the same fields. */
  @SuppressWarnings("unchecked") // A copy has its original's class.
  static <T> T shallow(T original) {
    Shape shape = SHALLOW.get(original.getClass());
    Object copy = Reflection.create(shape.constructor());
    shape.fields().stream()
        .map(PrivateField::new)
        .forEach(field -> field.set(copy, field.get(original)));
    return (T) copy;
  }

  /** The nodes in a node's fields, and in its lists and maps. */
  public static List<SqlAstNode> partsOf(SqlAstNode node) {
    List<SqlAstNode> parts = new ArrayList<>();
    for (Field field : SHAPES.get(node.getClass()).map(Shape::fields).orElse(List.of())) {
      Object value = new PrivateField(field).get(node);
      Collection<?> values =
          value instanceof Map<?, ?> map
              ? map.values()
              : value instanceof Collection<?> several ? several : Collections.singleton(value);
      values.stream()
          .filter(SqlAstNode.class::isInstance)
          .map(SqlAstNode.class::cast)
          .forEach(parts::add);
    }
    return parts;
  }

  private static boolean isCopied(Class<?> type) {
    return Stream.of(
                JdbcParameter.class,
                Literal.class,
                ColumnReference.class,
                ModelPart.class,
                Enum.class,
                CteTable.class,
                CteColumn.class)
            .noneMatch(shared -> shared.isAssignableFrom(type))
        && (SqlAstNode.class.isAssignableFrom(type)
            || SqlSelection.class.isAssignableFrom(type)
            || type.getName().startsWith(TREE_PACKAGE)
            || (type.isHidden() && FunctionRenderer.class.isAssignableFrom(type)));
  }

  private @Nullable Object copy(@Nullable Object original) throws ReflectiveOperationException {
    Object known = original == null ? null : copies.get(original);
    if (original == null || known != null) {
      return known;
    } else if (original instanceof Collection<?> elements) {
      return copyElements(elements);
    } else if (original instanceof Map<?, ?> entries) {
      return copyValues(entries);
    } else if (original instanceof int[] positions) {
      // Hibernate's emulation of a full join changes those of a sort.
      return positions.clone();
    } else if (original instanceof Object[] array) {
      Object[] copy = array.clone();
      for (int i = 0; i < copy.length; i++) {
        copy[i] = copy(array[i]);
      }
      return copy;
    }
    Optional<Shape> shape = SHAPES.get(original.getClass());
    return shape.isPresent() ? copyNode(original, shape.get()) : original;
  }

  private Object copyNode(Object node, Shape shape) throws ReflectiveOperationException {
    Map<Field, @Nullable Object> replaced = new HashMap<>(0);
    replacements
        .getOrDefault(node, Map.of())
        .forEach((field, value) -> replaced.put(field.field(), value));
    // Known before its fields are copied, since they may lead back to it.
    Object blank = shape.takesFields() ? null : remember(node, shape.constructor().newInstance());
    @Nullable Object[] values = new Object[shape.fields().size()];
    for (int i = 0; i < values.length; i++) {
      Field field = shape.fields().get(i);
      values[i] = copy(replaced.containsKey(field) ? replaced.get(field) : field.get(node));
      if (blank != null) {
        field.set(blank, values[i]);
      }
    }
    return blank != null ? blank : remember(node, shape.constructor().newInstance(values));
  }

  private Object copyElements(Collection<?> elements) throws ReflectiveOperationException {
    if (!(elements instanceof List) && !holdsNodes(elements)) {
      return elements;
    }
    Collection<@Nullable Object> copy =
        remember(
            elements,
            elements instanceof Set ? new LinkedHashSet<>() : new ArrayList<>(elements.size()));
    for (Object element : elements) {
      copy.add(copy(element));
    }
    return copy;
  }

  private Object copyValues(Map<?, ?> entries) throws ReflectiveOperationException {
    if (!holdsNodes(entries.values())) {
      return entries;
    }
    Map<Object, @Nullable Object> copy = remember(entries, new LinkedHashMap<>());
    for (Map.Entry<?, ?> entry : entries.entrySet()) {
      copy.put(entry.getKey(), copy(entry.getValue()));
    }
    return copy;
  }

  private static boolean holdsNodes(Collection<?> values) {
    return values.stream()
        .anyMatch(value -> value != null && SHAPES.get(value.getClass()).isPresent());
  }

  private <T> T remember(Object original, T copy) {
    copies.put(original, copy);
    return copy;
  }
}
