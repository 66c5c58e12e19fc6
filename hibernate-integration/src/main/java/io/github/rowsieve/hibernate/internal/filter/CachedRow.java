package io.github.rowsieve.hibernate.internal.filter;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.model.Model;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Objects;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.AttributeMetadata;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.Template;
import org.hibernate.type.CustomType;
import org.jspecify.annotations.Nullable;

/** The values of a cached row, where they are sure to be what the database holds. */
public final class CachedRow {
  /** Stands for a value that only the database knows. */
  static final Object UNSURE = new Object();

  private final EntityPersister entity;
  private final Object id;
  private final Object[] state;

  /** Takes the row's own class, and its state as the cache keeps it. */
  public CachedRow(EntityPersister entity, Object id, Object[] state) {
    this.entity = entity;
    this.id = id;
    this.state = state;
  }

  EntityPersister entity() {
    return entity;
  }

  Object id() {
    return entity.getIdentifierMapping() instanceof BasicValuedModelPart column && isPlain(column)
        ? id
        : UNSURE;
  }

  /** The value of an attribute at a dotted path; for a reference, its id. */
  @Nullable Object value(String path) {
    if (path.equals(entity.getIdentifierPropertyName())) {
      return id();
    }
    ManagedMappingType holder = entity;
    Object value = state;
    AttributeMapping attribute = null;
    for (String step : path.split("\\.", -1)) {
      attribute = holder == null ? null : holder.findAttributeMapping(step);
      if (attribute == null
          || attribute.getGenerator() != null
          || !(value instanceof Object[] values)
          || !isWrittenAsItIs(attribute)) {
        return UNSURE;
      }
      value = values[attribute.getStateArrayPosition()];
      holder =
          attribute instanceof EmbeddableValuedModelPart part
                  && !part.getEmbeddableTypeDescriptor().isPolymorphic()
              ? part.getEmbeddableTypeDescriptor()
              : null;
    }
    ModelPart stored =
        Model.holdsTargetId(requireNonNull(attribute))
            ? ((EntityAssociationMapping) attribute).getForeignKeyDescriptor().getKeyPart()
            : attribute;
    return stored instanceof BasicValuedModelPart column
            && isPlain(column)
            && isStoredExactly(value, column)
        ? value
        : UNSURE;
  }

  private boolean isWrittenAsItIs(AttributeMapping attribute) {
    AttributeMetadata metadata = attribute.getAttributeMetadata();
    boolean setByDatabase =
        attribute instanceof ToOneAttributeMapping toOne
            && (toOne.hasNotFoundAction()
                || toOne.hasJoinTable()
                || toOne.getDeclaringType() instanceof EmbeddableMappingType
                || onDelete(attribute) != OnDeleteAction.NO_ACTION);
    return metadata.isInsertable() && metadata.isUpdatable() && !setByDatabase;
  }

  private OnDeleteAction onDelete(AttributeMapping reference) {
    return Objects.requireNonNullElse(
        entity.getPropertyOnDeleteActions()[reference.getStateArrayPosition()],
        OnDeleteAction.NO_ACTION);
  }

  private static boolean isPlain(BasicValuedModelPart column) {
    String read = column.getCustomReadExpression();
    String write = column.getCustomWriteExpression();
    return !column.isFormula()
        && column.getJdbcMapping().getValueConverter() == null
        && !(column.getJdbcMapping() instanceof CustomType<?>)
        && (read == null || read.equals(Template.TEMPLATE + "." + column.getSelectionExpression()))
        && (write == null || write.equals("?"));
  }

  /** A column may round what was written, and a dynamic insert leaves a null to its default. */
  private boolean isStoredExactly(@Nullable Object value, BasicValuedModelPart column) {
    if (value == null) {
      return !entity.isDynamicInsert();
    } else if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().scale()
          <= Objects.requireNonNullElse(column.getScale(), 0);
    } else if (value instanceof Number) {
      // A number in a text column is ordered as text.
      return column.getJdbcMapping().getJdbcType().isNumber();
    } else if (value instanceof LocalDateTime time) {
      return time.getNano() == 0;
    } else if (value instanceof Instant time) {
      return time.getNano() == 0;
    }
    // Some databases store an empty string as null.
    return !value.equals("")
        && column.getJdbcMapping().getMappedJavaType().getJavaTypeClass().isInstance(value);
  }
}
