package io.github.rowsieve.hibernate.internal.model;

import java.sql.Blob;
import java.sql.Clob;
import java.util.Objects;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.type.descriptor.java.JavaType;
import org.hibernate.type.descriptor.jdbc.JdbcType;
import org.jspecify.annotations.Nullable;

/** Tells whether an update changes one field of an entity. */
public final class Changes {
  private Changes() {}

  /** Whether the field's stored values, or the flush of its collection, can show that. */
  public static boolean areVisibleIn(EntityPersister entity, String field) {
    ModelPart part = entity.findByPath(field);
    if (part instanceof PluralAttributeMapping plural) {
      return !plural.getCollectionDescriptor().isInverse();
    } else if (part instanceof EntityAssociationMapping reference) {
      return part instanceof AttributeMapping
          && reference.getSideNature() == ForeignKeyDescriptor.Nature.KEY;
    }
    return part instanceof BasicValuedModelPart
        // Such a value is a handle, and two that are read in turn are never equal.
        && Stream.of(Blob.class, Clob.class)
            .noneMatch(handle -> handle.isAssignableFrom(part.getJavaType().getJavaTypeClass()))
        && Model.leaves(entity).contains(part)
        && !(entity.isVersioned()
            && entity.getPropertyNames()[entity.getVersionPropertyIndex()].equals(field));
  }

  /**
   * Takes the field's values, or for a reference its ids. A class behind a converter need not have
   * an {@code equals}.
   */
  public static boolean differ(
      EntityPersister entity, String field, @Nullable Object one, @Nullable Object other) {
    if (one == null
        || other == null
        || !(entity.findByPath(field) instanceof BasicValuedModelPart basic)) {
      return !Objects.deepEquals(one, other);
    }
    Object first = basic.getJdbcMapping().convertToRelationalValue(one);
    Object second = basic.getJdbcMapping().convertToRelationalValue(other);
    return !Objects.deepEquals(first, second)
        && !areEqual(
            basic.getJdbcMapping().getJdbcJavaType(),
            basic.getJdbcMapping().getJdbcType(),
            first,
            second);
  }

  /** The class of a serialized or JSON value need not have an {@code equals} either. */
  private static <T> boolean areEqual(
      JavaType<T> type, JdbcType column, @Nullable Object one, @Nullable Object other) {
    Class<T> own = type.getJavaTypeClass();
    if (!own.isInstance(one) || !own.isInstance(other)) {
      return false;
    }
    T first = own.cast(one);
    T second = own.cast(other);
    return type.areEqual(first, second)
        || ((column.isJson() || column.isXml())
            && type.toString(first).equals(type.toString(second)));
  }
}
