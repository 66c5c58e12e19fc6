package io.github.rowsieve.hibernate.internal.model;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;

/**
 * Selects ids part by part, and puts them together again. Hibernate cannot select every composite
 * id as a whole, and would load the objects that one refers to.
 */
public final class IdParts {
  private IdParts() {}

  /** The paths of an id's basic parts. */
  public static List<String> paths(EntityMappingType entity) {
    EntityIdentifierMapping id = entity.getIdentifierMapping();
    return id instanceof NonAggregatedIdentifierMapping parts
        ? paths(parts.getVirtualIdEmbeddable(), "")
        : paths(id, id.getAttributeName());
  }

  private static List<String> paths(ModelPart part, String path) {
    if (part instanceof EntityAssociationMapping reference) {
      return paths(reference.getAssociatedEntityMappingType()).stream()
          .map(inner -> path + "." + inner)
          .toList();
    }
    return part instanceof EmbeddableValuedModelPart embedded
        ? paths(embedded.getEmbeddableTypeDescriptor(), path + ".")
        : List.of(path);
  }

  private static List<String> paths(EmbeddableMappingType type, String prefix) {
    List<String> paths = new ArrayList<>();
    type.forEachAttributeMapping(
        part -> paths.addAll(paths(part, prefix + part.getAttributeName())));
    return paths;
  }

  /** Those paths from an alias, as HQL's select list. */
  public static String select(String alias, EntityMappingType entity) {
    return entity.getIdentifierMapping() instanceof BasicValuedModelPart
        ? "id(" + alias + ")"
        : paths(entity).stream().map(path -> alias + "." + path).collect(joining(", "));
  }

  /** Takes rows of those parts, each one value or an array of several. */
  public static List<Object> ids(
      List<Object> rows, EntityMappingType entity, SharedSessionContractImplementor session) {
    if (!(entity.getIdentifierMapping() instanceof BasicValuedModelPart)) {
      rows.replaceAll(
          row ->
              id(
                  entity,
                  (row instanceof Object[] parts ? Arrays.asList(parts) : List.of(row)).iterator(),
                  session));
    }
    return rows;
  }

  private static Object id(
      EntityMappingType entity, Iterator<?> values, SharedSessionContractImplementor session) {
    return value(entity.getIdentifierMapping(), values, session);
  }

  private static Object value(
      ModelPart part, Iterator<?> values, SharedSessionContractImplementor session) {
    if (part instanceof EntityAssociationMapping reference) {
      EntityMappingType target = reference.getAssociatedEntityMappingType();
      return session.internalLoad(
          target.getEntityName(), id(target, values, session), false, false);
    } else if (!(part instanceof EmbeddableValuedModelPart)) {
      return values.next();
    }
    EmbeddableMappingType type =
        part instanceof CompositeIdentifierMapping id
            ? id.getMappedIdEmbeddableTypeDescriptor()
            : ((EmbeddableValuedModelPart) part).getEmbeddableTypeDescriptor();
    List<Object> parts = new ArrayList<>();
    type.forEachAttributeMapping(inner -> parts.add(value(inner, values, session)));
    return type.getRepresentationStrategy().getInstantiator().instantiate(parts::toArray);
  }
}
