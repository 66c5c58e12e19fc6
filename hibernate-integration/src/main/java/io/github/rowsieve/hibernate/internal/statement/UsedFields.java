package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.model.Histories;
import io.github.rowsieve.hibernate.internal.model.History;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.sql.SqlText;
import io.github.rowsieve.internal.model.EntityInfo;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;

/** Works out which fields of an entity one occurrence of it uses. */
final class UsedFields {
  private final Model model;
  private final SqlText text;

  UsedFields(Model model, SqlText text) {
    this.model = model;
    this.text = text;
  }

  /** The fields whose columns the SQL reads through any of the aliases. */
  Set<String> of(EntityInfo entity, List<String> aliases) {
    Set<String> used = new TreeSet<>();
    for (EntityInfo member : entity.family()) {
      EntityPersister persister = model.persister(member);
      EntityIdentifierMapping id = persister.getIdentifierMapping();
      if (id instanceof NonAggregatedIdentifierMapping parts) {
        addParts(parts.getVirtualIdEmbeddable(), "", aliases, false, used);
      } else {
        add(id, id.getAttributeName(), aliases, false, used);
      }
      addParts(persister, "", aliases, false, used);
    }
    used.retainAll(model.wholeObject(entity).fields());
    return used;
  }

  /** The same where the aliases are of the entity's history. */
  Set<String> of(EntityInfo entity, History history, Histories histories, List<String> aliases) {
    Set<String> attributes = new TreeSet<>();
    addParts(history.persister(), "", aliases, false, attributes);
    history
        .persister()
        .getSubMappingTypes()
        .forEach(subclass -> addParts(subclass, "", aliases, false, attributes));
    Set<String> used = new TreeSet<>();
    attributes.forEach(attribute -> used.addAll(histories.fieldsIn(attribute, entity)));
    // Envers selects or compares the id in every query.
    used.addAll(model.idFields(entity));
    return used;
  }

  private void addParts(
      ManagedMappingType type,
      String prefix,
      List<String> aliases,
      boolean whole,
      Set<String> used) {
    type.forEachAttributeMapping(
        attribute -> add(attribute, prefix + attribute.getAttributeName(), aliases, whole, used));
  }

  private void add(
      ModelPart part, String name, List<String> aliases, boolean whole, Set<String> used) {
    if (part instanceof EmbeddableValuedModelPart embedded) {
      SelectableMapping aggregate = embedded.getEmbeddableTypeDescriptor().getAggregateMapping();
      addParts(
          embedded.getEmbeddableTypeDescriptor(),
          name + ".",
          aliases,
          whole || (aggregate != null && reads(aggregate, aliases)),
          used);
    } else if (whole || reads(part, aliases)) {
      used.add(name);
    }
  }

  boolean reads(ModelPart part, List<String> aliases) {
    List<SelectableMapping> columns = new ArrayList<>();
    if (!(part instanceof PluralAttributeMapping)) {
      part.forEachSelectable((index, column) -> columns.add(column));
    }
    return columns.stream().anyMatch(column -> reads(column, aliases));
  }

  private boolean reads(SelectableMapping column, List<String> aliases) {
    return aliases.stream().anyMatch(alias -> text.reads(alias, column));
  }
}
