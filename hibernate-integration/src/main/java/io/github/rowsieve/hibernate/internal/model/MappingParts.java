package io.github.rowsieve.hibernate.internal.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;

/** Lists all that a mapping is made of. */
public final class MappingParts {
  private MappingParts() {}

  /**
   * Every part of an entity's mapping, at any depth: of its id, attributes, collections' keys and
   * elements.
   */
  public static List<ModelPart> of(EntityPersister entity) {
    List<ModelPart> parts = new ArrayList<>();
    addWithParts(entity.getIdentifierMapping(), parts);
    entity.forEachAttributeMapping(attribute -> addWithParts(attribute, parts));
    return parts;
  }

  /** A part, and all within it. */
  static List<ModelPart> of(ModelPart part) {
    List<ModelPart> parts = new ArrayList<>();
    addWithParts(part, parts);
    return parts;
  }

  private static void addWithParts(ModelPart part, List<ModelPart> parts) {
    parts.add(part);
    if (part instanceof PluralAttributeMapping plural) {
      Stream.of(plural.getIndexDescriptor(), plural.getElementDescriptor())
          .filter(Objects::nonNull)
          .forEach(inner -> addWithParts(inner, parts));
    } else if (part instanceof EmbeddableValuedModelPart embedded) {
      embedded
          .getEmbeddableTypeDescriptor()
          .forEachAttributeMapping(inner -> addWithParts(inner, parts));
    }
  }

  /**
   * The attributes of an entity, beside its id, to whose columns a foreign key of one of the owners
   * refers.
   */
  static List<AttributeMapping> referenced(EntityPersister entity, List<EntityPersister> owners) {
    Set<String> columns = new HashSet<>();
    owners.forEach(
        owner ->
            of(owner)
                .forEach(
                    part -> {
                      if (part instanceof EntityAssociationMapping reference
                          && reference.getSideNature() == ForeignKeyDescriptor.Nature.KEY
                          && !reference.isReferenceToPrimaryKey()
                          && reference.getAssociatedEntityMappingType().getRootEntityDescriptor()
                              == entity.getRootEntityDescriptor()) {
                        columns.addAll(
                            Model.columns(reference.getForeignKeyDescriptor().getTargetPart()));
                      }
                    }));
    List<AttributeMapping> attributes = new ArrayList<>();
    entity.forEachAttributeMapping(
        attribute -> {
          if (Model.isDeclared(attribute)
              && (attribute instanceof BasicValuedModelPart
                  || attribute instanceof EmbeddableValuedModelPart)
              && !Collections.disjoint(columns, Model.columns(attribute))) {
            attributes.add(attribute);
          }
        });
    return attributes;
  }
}
