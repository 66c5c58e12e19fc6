package io.github.rowsieve.internal.policy;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.Conversions;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.model.TableName;
import io.github.rowsieve.internal.model.Vocabulary;
import io.github.rowsieve.internal.text.Mistake;
import io.github.rowsieve.internal.text.Names;
import io.github.rowsieve.internal.text.Problem;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks what a policy says of the model: 1C names, predefined rows and dimensions. */
final class VocabularyBuilder {
  private final Entities entities;

  private final Vocabulary.Declared known = new Vocabulary.Declared();

  private VocabularyBuilder(Entities entities) {
    this.entities = entities;
  }

  static Vocabulary build(
      Entities entities, Provider provider, Declarations declared, Report report) {
    VocabularyBuilder builder = new VocabularyBuilder(entities);
    declared.names.forEach(
        name -> report.attempt(name.type().getSimpleName(), () -> builder.name(name)));
    declared.predefined.forEach(
        row -> report.attempt(row.entity().getSimpleName(), () -> builder.row(row)));
    declared.dimensions.forEach(
        one -> report.attempt(one.entity().getSimpleName(), () -> builder.dimension(one)));
    declared.parents.forEach(
        one -> report.attempt(one.entity().getSimpleName(), () -> builder.parent(one)));
    return new Vocabulary(entities.all(), builder.known, provider::storage, provider.contents());
  }

  private void name(Declarations.Name name) {
    TableName parsed = TableName.parse(name.name());
    if (name.type().isEnum()) {
      known.enumNames.put(
          name.path().isEmpty() ? name.type() : constant(name.type(), name.path()), parsed.name());
      return;
    }
    EntityInfo entity = entities.of(name.type());
    if (name.path().isEmpty()) {
      known.entityNames.put(entity, parsed);
      return;
    }
    AttributeInfo attribute = attribute(entity, name.path());
    int dot = name.path().lastIndexOf('.');
    for (AttributeInfo sibling :
        dot < 0 ? entity.attributes() : attribute(entity, name.path().substring(0, dot)).parts()) {
      if (!sibling.equals(attribute)
          && (Names.same(sibling.name(), parsed.name())
              || Names.same(known.attributeNames.getOrDefault(sibling, ""), parsed.name()))) {
        throw new Mistake(
            new Problem(
                "the name '"
                    + parsed.name()
                    + "' would mean both '"
                    + sibling.name()
                    + "' and '"
                    + name.path()
                    + "'",
                ""));
      }
    }
    known.attributeNames.put(attribute, parsed.name());
  }

  private void row(Declarations.Row row) {
    EntityInfo entity = entities.of(row.entity());
    String subject = "the predefined row '" + row.name() + "'";
    if (!Names.isName(row.name())) {
      throw new Mistake(
          new Problem(subject + " has no valid name", "Use letters, digits and underscores."));
    } else if (known.predefined.stream()
        .anyMatch(other -> other.entity() == entity && Names.same(other.name(), row.name()))) {
      throw new Mistake(new Problem(subject + " is declared twice", ""));
    }
    AttributeInfo attribute =
        row.attribute().isEmpty() ? entity.simpleId() : attribute(entity, row.attribute());
    if (attribute == null
        || entity.simpleId() == null
        || attribute.form() != AttributeInfo.Form.BASIC
        || row.attribute().contains(".")) {
      throw new Mistake(
          new Problem(
              subject + " needs an id of one column, and a key that is the id or a plain attribute",
              ""));
    }
    Object key = key(row.key(), attribute.type().javaType());
    if (key == null) {
      throw new Mistake(
          new Problem(
              "the key of "
                  + subject
                  + " must be a value of "
                  + attribute.type().javaType().getSimpleName(),
              ""));
    }
    known.predefined.add(new Vocabulary.Predefined(entity, row.name(), attribute, key));
  }

  /** An annotation can give a key only as text. */
  private static @Nullable Object key(Object written, Class<?> type) {
    if (!(written instanceof String text) || type == String.class || type == Character.class) {
      return Conversions.convert(written, type);
    }
    try {
      return type.isEnum()
          ? constant(type, text)
          : Conversions.convert(
              type == UUID.class ? UUID.fromString(text) : new BigDecimal(text), type);
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }

  private void parent(Declarations.Attribute parent) {
    EntityInfo entity = entities.of(parent.entity());
    if (parent.path().contains(".")
        || !Vocabulary.leadsToOwnKind(entity, attribute(entity, parent.path()))) {
      throw new Mistake(
          new Problem(
              "'" + parent.path() + "' cannot be the parent in a hierarchy",
              "That is a many-to-one of the entity itself, to its own kind."));
    } else if (known.parents.put(entity, parent.path()) != null) {
      throw new Mistake(
          new Problem("it has more than one parent for IN HIERARCHY", "Declare only one."));
    }
  }

  private void dimension(Declarations.Attribute dimension) {
    EntityInfo entity = entities.of(dimension.entity());
    AttributeInfo.Form form = attribute(entity, dimension.path()).form();
    if (form == AttributeInfo.Form.COLLECTION || form == AttributeInfo.Form.OPAQUE) {
      throw new Mistake(
          new Problem(
              "'" + dimension.path() + "' cannot be a dimension, which is one value or reference",
              ""));
    }
    known.dimensions.computeIfAbsent(entity, unused -> new HashSet<>()).add(dimension.path());
  }

  private static Object constant(Class<?> type, String name) {
    Map<String, Object> constants = new LinkedHashMap<>();
    Stream.of(type.getEnumConstants())
        .forEach(constant -> constants.put(((Enum<?>) constant).name(), constant));
    if (!constants.containsKey(name)) {
      throw new Mistake(
          new Problem(
              type.getSimpleName() + " has no constant named '" + name + "'",
              Names.suggest(name, constants.keySet())));
    }
    return requireNonNull(constants.get(name));
  }

  private static AttributeInfo attribute(EntityInfo entity, String path) {
    AttributeInfo found = entity.attribute(path);
    if (found == null) {
      throw new Mistake(Entities.noAttribute(entity, path));
    }
    return found;
  }
}
