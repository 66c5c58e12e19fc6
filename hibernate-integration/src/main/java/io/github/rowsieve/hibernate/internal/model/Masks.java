package io.github.rowsieve.hibernate.internal.model;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.hibernate.internal.seam.Mappings;
import io.github.rowsieve.hibernate.internal.sql.SqlName;
import io.github.rowsieve.internal.model.AttributeInfo;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.CheckedPolicy;
import io.github.rowsieve.internal.policy.Declaration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ManagedMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.Template;
import org.jspecify.annotations.Nullable;

/**
 * Where a policy's masks are in the mapping. Those of the policies that it has replaced stay, with
 * no rule behind them, since objects may still lack their values.
 */
public final class Masks {
  private final Model model;
  private final Map<EntityInfo, List<Declaration>> declared = new HashMap<>();
  private final Map<EntityInfo, List<Mask>> byRoot = new HashMap<>();
  private final Map<String, List<Mask.Attribute>> attributes = new HashMap<>();
  private final Map<String, List<AttributeMapping>> formulas = new HashMap<>();

  /** Tells a mask's columns from others in the same hierarchy. */
  private record Place(EntityInfo root, String table, List<String> columns) {}

  public Masks(Model model, CheckedPolicy policy, @Nullable Masks earlier) {
    this.model = model;
    Stream.of(
            earlier == null ? Map.<EntityInfo, List<Declaration>>of() : earlier.declared,
            policy.masks())
        .forEach(
            masks ->
                masks.forEach(
                    (entity, own) ->
                        declared.merge(
                            entity,
                            own,
                            (one, other) ->
                                Stream.concat(one.stream(), other.stream()).distinct().toList())));
    Map<Place, Mask> found = new LinkedHashMap<>();
    for (EntityInfo entity : declared.isEmpty() ? List.<EntityInfo>of() : model.entities()) {
      List<AttributeMapping> parts = partsOf(model.persister(entity));
      for (AttributeMapping part : parts) {
        if (!columnsOf(part).isEmpty()
            && fieldsOf(entity, part)
                .anyMatch(field -> declaredOn(entity).anyMatch(mask -> mask.masks(field)))) {
          Place place = placeOf(entity, part);
          Mask mask =
              found.computeIfAbsent(
                  place,
                  unused ->
                      new Mask(place.root(), place.table(), columnsOf(part), new TreeSet<>()));
          parts.stream()
              .filter(other -> placeOf(entity, other).equals(place))
              .flatMap(other -> fieldsOf(entity, other))
              .forEach(mask.fields()::add);
        }
      }
    }
    found
        .values()
        .forEach(
            mask -> byRoot.computeIfAbsent(mask.root(), unused -> new ArrayList<>()).add(mask));
    byRoot.keySet().forEach(root -> root.family().forEach(entity -> findAttributes(entity, found)));
  }

  private void findAttributes(EntityInfo entity, Map<Place, Mask> masks) {
    EntityPersister persister = model.persister(entity);
    List<AttributeMapping> parts = partsOf(persister);
    List<Mask.Attribute> own =
        parts.stream()
            .filter(part -> masks.containsKey(placeOf(entity, part)))
            .map(
                part ->
                    new Mask.Attribute(
                        part, Model.pathOf(part), requireNonNull(masks.get(placeOf(entity, part)))))
            .toList();
    attributes.put(persister.getEntityName(), own);
    formulas.put(
        persister.getEntityName(),
        parts.stream()
            .filter(
                part ->
                    columnsOf(part).stream()
                        .anyMatch(
                            column ->
                                column.isFormula()
                                    && own.stream()
                                        .anyMatch(masked -> computesFrom(column, masked.mask()))))
            .toList());
  }

  /** The masks that are declared on an entity or a superclass. */
  private Stream<Declaration> declaredOn(EntityInfo entity) {
    return declared.entrySet().stream()
        .filter(masks -> entity.isA(masks.getKey()))
        .flatMap(masks -> masks.getValue().stream());
  }

  private static Stream<String> fieldsOf(EntityInfo entity, AttributeMapping part) {
    return Model.isDeclared(part)
        ? entity.fields().stream()
            .filter(field -> AttributeInfo.isWithin(field, Model.pathOf(part)))
        : Stream.empty();
  }

  private Place placeOf(EntityInfo entity, AttributeMapping part) {
    List<SelectableMapping> columns = Model.isDeclared(part) ? columnsOf(part) : List.of();
    return new Place(
        entity.root(),
        columns.isEmpty() || model.persister(entity) instanceof UnionSubclassEntityPersister
            ? ""
            : columns.get(0).getContainingTableExpression(),
        columns.stream().map(Masks::nameOf).toList());
  }

  static String nameOf(SelectableMapping column) {
    return column.isFormula()
        ? column.getSelectionExpression()
        : SqlName.keyOf(column.getSelectionExpression());
  }

  /**
   * As {@link Model#leaves}, but an embedded value in one JSON, XML or struct column stays whole.
   */
  static List<AttributeMapping> partsOf(ManagedMappingType type) {
    List<AttributeMapping> parts = new ArrayList<>();
    type.forEachAttributeMapping(
        attribute ->
            parts.addAll(
                attribute instanceof EmbeddableValuedModelPart embedded
                        && embedded.getEmbeddableTypeDescriptor().getAggregateMapping() == null
                    ? partsOf(embedded.getEmbeddableTypeDescriptor())
                    : List.of(attribute)));
    return parts;
  }

  /** Those in the entity's own tables. */
  public static List<SelectableMapping> columnsOf(ModelPart part) {
    List<SelectableMapping> columns = new ArrayList<>();
    if (part instanceof AttributeMapping
        && part instanceof EmbeddableValuedModelPart embedded
        && embedded.getEmbeddableTypeDescriptor().getAggregateMapping() != null) {
      columns.add(embedded.getEmbeddableTypeDescriptor().getAggregateMapping());
    } else if (!(part instanceof PluralAttributeMapping)) {
      part.forEachSelectable((index, column) -> columns.add(column));
    }
    return columns;
  }

  /** Whether a formula, or the expression that reads another column, uses a masked one. */
  static boolean computesFrom(SelectableMapping column, Mask mask) {
    String sql =
        column.isFormula() ? column.getSelectionExpression() : column.getCustomReadExpression();
    return sql != null
        && mask.columns().stream()
            .anyMatch(
                masked ->
                    !nameOf(masked).equals(nameOf(column))
                        && Pattern.compile(
                                "(?i)"
                                    + Pattern.quote(Template.TEMPLATE)
                                    + "\\.[\"`]?"
                                    + Pattern.quote(nameOf(masked))
                                    + "(?![\\w$])")
                            .matcher(sql)
                            .find());
  }

  public boolean isEmpty() {
    return byRoot.isEmpty();
  }

  /** The masks on any class of an entity's hierarchy. */
  public List<Mask> inHierarchy(EntityInfo entity) {
    return byRoot.getOrDefault(entity.root(), List.of());
  }

  /** Whether some class of the entity's hierarchy has one. */
  public boolean cover(EntityMappingType entity) {
    return attributes.containsKey(entity.getEntityName());
  }

  /** The masked attributes of exactly this class, inherited ones too. */
  public List<Mask.Attribute> of(EntityMappingType entity) {
    return attributes.getOrDefault(entity.getEntityName(), List.of());
  }

  /** Null unless the attribute is masked. */
  public @Nullable Mask on(AttributeMapping attribute) {
    return attributes.values().stream()
        .flatMap(List::stream)
        .filter(masked -> masked.mapping() == attribute)
        .map(Mask.Attribute::mask)
        .findFirst()
        .orElse(null);
  }

  /** The formulas of an entity that compute from its masked columns. */
  public List<AttributeMapping> formulasOf(EntityMappingType entity) {
    return formulas.getOrDefault(entity.getEntityName(), List.of());
  }

  /**
   * Keeps Hibernate from refusing a masked null where the mapping allows none. The database's
   * constraint still holds, as it does beside Bean Validation.
   */
  public void allowNulls(SessionFactoryImplementor factory) {
    for (Mask.Attribute masked : attributes.values().stream().flatMap(List::stream).toList()) {
      if (AttributeValues.pathTo(masked.mapping()).stream()
          .anyMatch(step -> !step.getAttributeMetadata().isNullable())) {
        factory.getSessionFactoryOptions().setCheckNullability(false);
      }
      if (masked.isReference()) {
        Mappings.allowNull(masked.mapping());
      }
    }
  }

  /**
   * An attribute of one of Envers' entities that tells of a mask's fields: their value, or that
   * they have changed.
   */
  public record Recorded(AttributeMapping attribute, Mask mask) {}

  public List<Recorded> recordedIn(History history, Histories histories) {
    History.Subject subject = history.subjects().get(0);
    EntityInfo entity = model.entity(subject.entity());
    List<Recorded> recorded = new ArrayList<>();
    for (Mask mask : subject.fields() == null ? inHierarchy(entity) : List.<Mask>of()) {
      Stream.concat(
              Stream.of(history.persister()), history.persister().getSubMappingTypes().stream())
          .flatMap(type -> partsOf(type).stream())
          .distinct()
          .filter(
              attribute -> {
                String name = Model.pathOf(attribute).replace('.', '_');
                return !Collections.disjoint(histories.fieldsIn(name, entity), mask.fields())
                    && mask.fields().stream()
                        .anyMatch(field -> (name + "_").startsWith(field.split("\\.", 2)[0] + "_"));
              })
          .forEach(attribute -> recorded.add(new Recorded(attribute, mask)));
    }
    return recorded;
  }
}
