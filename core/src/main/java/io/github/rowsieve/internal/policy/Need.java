package io.github.rowsieve.internal.policy;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.Set;
import java.util.TreeSet;

/** What a statement needs of an entity's rows: a right, and for READ the fields that it uses. */
public record Need(EntityInfo entity, Right right, Set<String> fields) {

  /** Reading whole objects, of whichever subclass. */
  public static Need wholeObject(EntityInfo entity) {
    Set<String> fields = new TreeSet<>();
    entity.family().forEach(member -> fields.addAll(member.fields()));
    return new Need(entity, Right.READ, fields);
  }

  public static Need of(EntityInfo entity, Right right) {
    return new Need(entity, right, Set.of());
  }
}
