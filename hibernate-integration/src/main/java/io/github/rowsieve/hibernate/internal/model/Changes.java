package io.github.rowsieve.hibernate.internal.model;

import java.math.BigDecimal;
import java.util.Objects;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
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
    return first instanceof BigDecimal a && second instanceof BigDecimal b
        ? a.compareTo(b) != 0
        : !Objects.deepEquals(first, second);
  }
}
