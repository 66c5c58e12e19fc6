package io.github.rowsieve.hibernate.internal.model;

import java.util.ArrayList;
import java.util.List;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.jspecify.annotations.Nullable;

/**
 * Sets an attribute, also one within embedded values. Those may be records, and are then replaced.
 */
public final class AttributeValues {
  private AttributeValues() {}

  public static void set(AttributeMapping attribute, Object owner, @Nullable Object value) {
    List<AttributeMapping> path = pathTo(attribute);
    path.get(0).setValue(owner, changed(path, path.get(0).getValue(owner), value));
  }

  /** The same in a managed object and its snapshot, so that it is no change to save. */
  public static void setAsLoaded(
      AttributeMapping attribute, Object owner, EntityEntry entry, @Nullable Object value) {
    set(attribute, owner, value);
    @Nullable Object[] snapshot = entry.getLoadedState();
    if (snapshot != null) {
      List<AttributeMapping> path = pathTo(attribute);
      int position = path.get(0).getStateArrayPosition();
      snapshot[position] = changed(path, snapshot[position], value);
    }
  }

  private static List<AttributeMapping> pathTo(AttributeMapping attribute) {
    List<AttributeMapping> path =
        attribute.getDeclaringType() instanceof EmbeddableMappingType type
                && type.getEmbeddedValueMapping() instanceof AttributeMapping outer
            ? pathTo(outer)
            : new ArrayList<>();
    path.add(attribute);
    return path;
  }

  /** Takes the present value of the path's first step, and returns its new one. */
  private static @Nullable Object changed(
      List<AttributeMapping> path, @Nullable Object holder, @Nullable Object value) {
    if (path.size() == 1 || holder == null) {
      return path.size() == 1 ? value : null;
    }
    AttributeMapping inner = path.get(1);
    Object part = changed(path.subList(1, path.size()), inner.getValue(holder), value);
    if (!holder.getClass().isRecord()) {
      inner.setValue(holder, part);
      return holder;
    }
    EmbeddableMappingType type = (EmbeddableMappingType) inner.getDeclaringType();
    @Nullable Object[] parts = type.getValues(holder);
    parts[inner.getStateArrayPosition()] = part;
    return type.getRepresentationStrategy().getInstantiator().instantiate(() -> parts);
  }
}
