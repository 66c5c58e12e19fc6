package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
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

  static List<AttributeMapping> pathTo(AttributeMapping attribute) {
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

  /**
   * The value of an attribute in an array of an entity's state. It may be Hibernate's mark for one
   * that is not loaded.
   */
  public static @Nullable Object in(@Nullable Object[] state, AttributeMapping attribute) {
    List<AttributeMapping> path = pathTo(attribute);
    Object value = state[path.get(0).getStateArrayPosition()];
    for (AttributeMapping step : path.subList(1, path.size())) {
      value =
          value == null || value == LazyPropertyInitializer.UNFETCHED_PROPERTY
              ? value
              : step.getValue(value);
    }
    return value;
  }

  /**
   * An attribute's value with other values for itself or for some of its parts. As in a loaded
   * object, an embedded value is null if all its parts are.
   *
   * @param inPlace whether to change an embedded value that can be changed, rather than copy it
   */
  public static @Nullable Object with(
      AttributeMapping attribute,
      @Nullable Object current,
      Map<AttributeMapping, @Nullable Object> values,
      boolean inPlace) {
    if (values.containsKey(attribute)) {
      return values.get(attribute);
    }
    if (!(attribute instanceof EmbeddableValuedModelPart embedded)
        || values.keySet().stream().noneMatch(part -> pathTo(part).contains(attribute))) {
      return current;
    }
    EmbeddableMappingType type = embedded.getEmbeddableTypeDescriptor();
    @Nullable Object[] parts =
        current == null ? new Object[type.getNumberOfAttributeMappings()] : type.getValues(current);
    for (int i = 0; i < parts.length; i++) {
      parts[i] = with(type.getAttributeMapping(i), parts[i], values, inPlace);
    }
    if (Stream.of(parts).allMatch(Objects::isNull)) {
      return null;
    }
    if (inPlace
        && current != null
        && !current.getClass().isRecord()
        && Mappings.isFilledBySetters(type)) {
      type.setValues(current, parts);
      return current;
    }
    return type.getRepresentationStrategy().getInstantiator().instantiate(() -> parts);
  }
}
