package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.hibernate.annotations.OnDeleteAction;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.Template;
import org.hibernate.type.CustomType;
import org.jspecify.annotations.Nullable;

/**
 * Finds the attributes whose column holds just what Hibernate has written, so that Java may judge
 * by them.
 */
public final class PlainColumns {
  private final Map<EntityPersister, Map<String, Optional<Plain>>> byEntity =
      new ConcurrentHashMap<>();
  private final Map<EntityPersister, Boolean> writtenWhole = new ConcurrentHashMap<>();

  /** A one-to-many writes these in its elements' rows, past the elements' own attributes. */
  private final Set<String> writtenByCollections = new HashSet<>();

  /**
   * An attribute with such a column.
   *
   * @param steps the attribute, after the embedded ones that lead to it
   * @param updatable false if a change to the attribute never reaches the column
   */
  public record Plain(
      List<AttributeMapping> steps, BasicValuedModelPart column, boolean updatable) {}

  PlainColumns(MappingMetamodel mappings) {
    mappings.forEachCollectionDescriptor(
        collection -> {
          PluralAttributeMapping plural = collection.getAttributeMapping();
          if (collection.isOneToMany() && !collection.isInverse()) {
            plural
                .getKeyDescriptor()
                .getKeyPart()
                .forEachSelectable((i, column) -> writtenByCollections.add(nameOf(column)));
          }
          if (collection.isOneToMany()
              && plural.getIndexDescriptor() instanceof BasicValuedModelPart index
              && plural.getIndexMetadata().getIndexPropertyName() == null) {
            writtenByCollections.add(nameOf(index));
          }
        });
  }

  private static String nameOf(SelectableMapping column) {
    return SqlName.keyOf(column.getContainingTableExpression())
        + "."
        + SqlName.keyOf(column.getSelectionExpression());
  }

  /** Null unless the attribute at a dotted path has such a column; for a reference, with its id. */
  public @Nullable Plain find(EntityPersister entity, String path) {
    return byEntity
        .computeIfAbsent(entity, unused -> new ConcurrentHashMap<>())
        .computeIfAbsent(path, unused -> Optional.ofNullable(resolve(entity, path)))
        .orElse(null);
  }

  /** Whether each insert and update sets all columns of the row, in SQL of Hibernate's making. */
  public boolean isWrittenWhole(EntityPersister entity) {
    return writtenWhole.computeIfAbsent(
        entity,
        persister ->
            !persister.hasMultipleTables()
                && !persister.isDynamicUpdate()
                && !persister.getBytecodeEnhancementMetadata().isEnhancedForLazyLoading()
                && Stream.of(persister.getTableMappings())
                    .allMatch(
                        table ->
                            table.getInsertDetails().getCustomSql() == null
                                && table.getUpdateDetails().getCustomSql() == null));
  }

  private @Nullable Plain resolve(EntityPersister entity, String path) {
    List<AttributeMapping> steps = new ArrayList<>();
    ManagedMappingType holder = entity;
    for (String name : path.split("\\.", -1)) {
      AttributeMapping step = holder == null ? null : holder.findAttributeMapping(name);
      if (step == null || step.getStateArrayPosition() < 0) {
        return null;
      }
      steps.add(step);
      holder =
          step instanceof EmbeddableValuedModelPart part
                  && !part.getEmbeddableTypeDescriptor().isPolymorphic()
                  && part.getEmbeddableTypeDescriptor().getAggregateMapping() == null
              ? part.getEmbeddableTypeDescriptor()
              : null;
    }
    AttributeMapping first = steps.get(0);
    AttributeMapping last = steps.get(steps.size() - 1);
    ModelPart stored =
        last instanceof EntityAssociationMapping toOne
                && steps.size() == 1
                && isPlainReference(last, entity)
            ? toOne.getForeignKeyDescriptor().getKeyPart()
            : last;
    int position = first.getStateArrayPosition();
    return stored instanceof BasicValuedModelPart column
            && isPlain(column)
            && column.isInsertable()
            && entity.getPropertyInsertability()[position]
            && (first.getGenerator() == null || !first.getGenerator().generatesSometimes())
            && !writtenByCollections.contains(nameOf(column))
        ? new Plain(
            steps, column, column.isUpdateable() && entity.getPropertyUpdateability()[position])
        : null;
  }

  private static boolean isPlainReference(AttributeMapping reference, EntityPersister entity) {
    OnDeleteAction onDelete =
        entity.getPropertyOnDeleteActions()[reference.getStateArrayPosition()];
    return Model.holdsTargetId(reference)
        && !Mappings.hasNotFoundAction(reference)
        && !Mappings.hasJoinTable(reference)
        && onDelete != OnDeleteAction.SET_NULL
        && onDelete != OnDeleteAction.SET_DEFAULT;
  }

  /** Whether nothing stands between the Java value and the column. */
  public static boolean isPlain(BasicValuedModelPart column) {
    String read = column.getCustomReadExpression();
    String write = column.getCustomWriteExpression();
    return !column.isFormula()
        && column.getJdbcMapping().getValueConverter() == null
        && !(column.getJdbcMapping() instanceof CustomType<?>)
        && (read == null || read.equals(Template.TEMPLATE + "." + column.getSelectionExpression()))
        && (write == null || write.equals("?"));
  }
}
