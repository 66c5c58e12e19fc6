package io.github.rowsieve.internal.model;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that stand for types in SQL. An entity's is {@link EntityInfo#tag()}; the others are
 * negative. None is stored. Compares by identity.
 */
public final class TypeTags {
  public static final int UNDEFINED = 0;

  private static final List<ValueType.Kind> PRIMITIVES =
      List.of(
          ValueType.Kind.BOOLEAN,
          ValueType.Kind.NUMBER,
          ValueType.Kind.STRING,
          ValueType.Kind.DATE);

  private final Map<Class<?>, EntityInfo> entities;
  private final List<Class<?>> enums;

  TypeTags(Map<Class<?>, EntityInfo> entities, Collection<Class<?>> enums) {
    this.entities = entities;
    this.enums = List.copyOf(enums);
  }

  /** The tag of a type that is no reference; null if 1C has no such type. */
  public @Nullable Integer of(ValueType type) {
    if (PRIMITIVES.contains(type.kind())) {
      return -1 - PRIMITIVES.indexOf(type.kind());
    }
    return enums.contains(type.javaType())
        ? -1 - PRIMITIVES.size() - enums.indexOf(type.javaType())
        : null;
  }

  /** The entity that a class is, or that a proxy's class extends. */
  public @Nullable EntityInfo entity(Class<?> type) {
    for (Class<?> level = type; level != null; level = level.getSuperclass()) {
      EntityInfo entity = entities.get(level);
      if (entity != null) {
        return entity;
      }
    }
    return null;
  }

  /** The tags that a class stands for as a parameter's value: its own and its subclasses'. */
  public List<Integer> ofClass(Class<?> type, String parameter) {
    EntityInfo entity = entities.get(type);
    Integer other = of(ValueType.of(type, null));
    if (entity == null && other == null) {
      throw new Mistake(
          new Problem(
              "the parameter &" + parameter + " holds a class that is no entity's or field's type",
              ""));
    }
    return entity != null
        ? entity.family().stream().map(EntityInfo::tag).toList()
        : List.of(requireNonNull(other));
  }

  /** The tag of a parameter's value. A number or string may be an id, so it tells no type. */
  public int ofValue(@Nullable Object value, String parameter) {
    if (value == null) {
      return UNDEFINED;
    } else if (value instanceof Class<?> type) {
      return ofClass(type, parameter).get(0);
    } else if (value instanceof Enum<?> constant) {
      return ofClass(constant.getDeclaringClass(), parameter).get(0);
    }
    EntityInfo entity = entity(value.getClass());
    if (entity == null) {
      throw notAnEntity(value, parameter);
    } else if (entity.type() != value.getClass() && entity.family().size() > 1) {
      throw new Mistake(
          new Problem(
              "the parameter &"
                  + parameter
                  + " is a proxy of "
                  + entity
                  + ", which hides its subclass",
              "Pass Hibernate.unproxy(entity)."));
    }
    return entity.tag();
  }

  /**
   * The hierarchy that a parameter's value belongs to. An id will do where only one is possible.
   */
  public EntityInfo rootOf(Object value, List<EntityInfo> possible, String parameter) {
    EntityInfo entity = entity(value.getClass());
    if (entity == null && possible.size() != 1) {
      throw notAnEntity(value, parameter);
    }
    return entity == null ? possible.get(0) : entity.root();
  }

  private static Mistake notAnEntity(Object value, String parameter) {
    return new Mistake(
        new Problem(
            "the parameter &"
                + parameter
                + " must be an entity, since the rule needs its type, but is "
                + Conversions.describe(value),
            "Pass the entity, or getReference(type, id), which loads nothing."));
  }
}
