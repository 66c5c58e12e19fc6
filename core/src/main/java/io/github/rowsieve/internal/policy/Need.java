package io.github.rowsieve.internal.policy;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What a statement needs of an entity's rows: a right, and the fields that it uses for READ, or
 * changes for UPDATE.
 */
public final class Need {
  private final EntityInfo entity;
  private final Right right;
  private final Set<String> fields;
  private final boolean unmasked;

  /** Kept, since every statement looks its needs up. */
  private final int hash;

  public Need(EntityInfo entity, Right right, Set<String> fields) {
    this(entity, right, fields, false);
  }

  private Need(EntityInfo entity, Right right, Set<String> fields, boolean unmasked) {
    this.unmasked = unmasked;
    this.entity = entity;
    this.right = right;
    this.fields = fields;
    this.hash = 31 * (31 * entity.tag() + right.hashCode()) + fields.hashCode();
  }

  /** Reading whole objects, of whichever subclass. */
  public static Need wholeObject(EntityInfo entity) {
    Set<String> fields = new TreeSet<>();
    entity.family().forEach(member -> fields.addAll(member.fields()));
    return new Need(entity, Right.READ, fields);
  }

  /** Seeing the true values of some fields, in rows that may be read. */
  public static Need unmasked(EntityInfo entity, Set<String> fields) {
    return new Need(entity, Right.READ, fields, true);
  }

  public boolean isUnmasked() {
    return unmasked;
  }

  public static Need of(EntityInfo entity, Right right) {
    return new Need(entity, right, Set.of());
  }

  public EntityInfo entity() {
    return entity;
  }

  public Right right() {
    return right;
  }

  public Set<String> fields() {
    return fields;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Need that
        && entity == that.entity
        && right == that.right
        && unmasked == that.unmasked
        && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
