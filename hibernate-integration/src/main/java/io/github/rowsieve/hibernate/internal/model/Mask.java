package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import java.util.Set;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityAssociationMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;

/**
 * Columns that read as null for some users.
 *
 * @param root the top of the hierarchy whose rows have them
 * @param table empty if each class has a table of its own
 * @param fields those that the columns hold. It is several where attributes share them.
 */
public record Mask(
    EntityInfo root, String table, List<SelectableMapping> columns, Set<String> fields) {
  /** An attribute of one class that holds a mask's columns. */
  public record Attribute(AttributeMapping mapping, String path, Mask mask) {
    public boolean isReference() {
      return mapping instanceof EntityAssociationMapping;
    }

    /** The entity's own attribute that this is, or is a part of. */
    public AttributeMapping outermost() {
      return AttributeValues.pathTo(mapping).get(0);
    }
  }

  /** What the rows of an entity must meet for the true values to show. */
  public Need need(EntityInfo entity) {
    return Need.unmasked(entity, fields);
  }
}
