package io.github.rowsieve.internal.model;

import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A mapped entity. There is one instance for each, so they compare by identity. */
public final class EntityInfo {
  private final int tag;
  private final String name;
  private final Class<?> type;
  private final @Nullable EntityInfo parent;
  private final List<AttributeInfo> attributes;
  private final @Nullable AttributeInfo id;
  private final List<EntityInfo> family = new ArrayList<>();
  private final Set<String> fields = new LinkedHashSet<>();

  /** Takes all attributes, inherited ones and the id too, and the id again if it is one column. */
  public EntityInfo(
      int tag,
      String name,
      Class<?> type,
      @Nullable EntityInfo parent,
      List<AttributeInfo> attributes,
      @Nullable AttributeInfo id) {
    this.tag = tag;
    this.name = name;
    this.type = type;
    this.parent = parent;
    this.attributes = List.copyOf(attributes);
    this.id = id;
    attributes.forEach(attribute -> attribute.addFields("", fields));
    for (EntityInfo member = this; member != null; member = member.parent) {
      member.family.add(this);
    }
  }

  /** The name that queries use. */
  public String name() {
    return name;
  }

  public Class<?> type() {
    return type;
  }

  public @Nullable EntityInfo parent() {
    return parent;
  }

  /** The top of its hierarchy, within which ids are unique. */
  public EntityInfo root() {
    return parent == null ? this : parent.root();
  }

  /** Its number among the entities, from 1. */
  public int tag() {
    return tag;
  }

  public List<AttributeInfo> attributes() {
    return attributes;
  }

  /** The attribute at a dotted path of Java names. */
  public @Nullable AttributeInfo attribute(String path) {
    List<AttributeInfo> siblings = attributes;
    AttributeInfo found = null;
    for (String step : path.split("\\.", -1)) {
      found =
          siblings.stream()
              .filter(attribute -> attribute.name().equals(step))
              .findFirst()
              .orElse(null);
      siblings = found == null ? List.of() : found.parts();
    }
    return found;
  }

  /** The id, unless it is composite. */
  public @Nullable AttributeInfo simpleId() {
    return id;
  }

  /** This entity and all its subclasses. */
  public List<EntityInfo> family() {
    return Collections.unmodifiableList(family);
  }

  /** What field rules apply to: attribute names, and dotted names inside embedded values. */
  public Set<String> fields() {
    return Collections.unmodifiableSet(fields);
  }

  /** Whether this is the other entity or a subclass of it. */
  public boolean isA(EntityInfo other) {
    return other.family.contains(this);
  }

  @Override
  public String toString() {
    return name;
  }

  /** For what names an entity by its class, which may have been mapped as several. */
  public static EntityInfo onlyOne(List<EntityInfo> ofOneClass) {
    if (ofOneClass.size() > 1) {
      throw new Mistake(
          new Problem(
              ofOneClass.get(0).type.getName()
                  + " is mapped as several entities, "
                  + ofOneClass
                  + ", and which one is meant cannot be told",
              "Give each of them a class of its own."));
    }
    return ofOneClass.get(0);
  }
}
