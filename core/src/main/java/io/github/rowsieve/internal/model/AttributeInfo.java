package io.github.rowsieve.internal.model;

import java.util.List;
import java.util.Set;

/**
 * A persistent attribute.
 *
 * @param type its type; for a collection, the elements' type
 * @param parts the attributes of an embedded value or of a collection's embedded elements
 */
public record AttributeInfo(String name, Form form, ValueType type, List<AttributeInfo> parts) {

  /** How the attribute is stored, which decides how a path follows it. */
  public enum Form {
    BASIC,
    EMBEDDED,
    /** A reference whose target's id stands in the owner's row. */
    KEYED_REFERENCE,
    /** A reference that only a join can follow, such as an inverse one-to-one. */
    JOINED_REFERENCE,
    /** A reference to one of several entities, stored as a type and an id. */
    ANY_REFERENCE,
    COLLECTION,
    /** Mapped in a way that rules cannot read. */
    OPAQUE
  }

  /** Adds the names of the fields in this attribute: itself, or each leaf of an embedded value. */
  void addFields(String prefix, Set<String> fields) {
    if (form == Form.EMBEDDED) {
      parts.forEach(part -> part.addFields(prefix + name + ".", fields));
    } else {
      fields.add(prefix + name);
    }
  }

  /** Whether a field is the attribute at a path, or a part of it. */
  public static boolean isWithin(String field, String path) {
    return field.equals(path) || field.startsWith(path + ".");
  }
}
