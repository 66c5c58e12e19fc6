package io.github.rowsieve.hibernate.internal.model;

import io.github.rowsieve.hibernate.internal.seam.EnversMappings;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Report;
import io.github.rowsieve.internal.text.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.CompositeIdentifierMapping;
import org.hibernate.metamodel.mapping.EmbeddableMappingType;
import org.hibernate.metamodel.mapping.EntityIdentifierMapping;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** The entities in which Envers keeps the past of protected rows. */
public final class Histories {
  private final Model model;
  private final Map<String, History> byName = new HashMap<>();
  private final Set<Class<?>> revisionData = new HashSet<>();
  private final Set<String> bookkeeping = new HashSet<>();
  private final Map<String, String> unsupported = new TreeMap<>();

  Histories(
      Model model,
      Predicate<EntityInfo> isGuarded,
      Function<CollectionPersister, List<Reach>> held) {
    this.model = model;
    EnversMappings envers = model.envers();
    if (envers == null) {
      return;
    }
    bookkeeping.addAll(envers.bookkeeping());
    for (EntityInfo entity : model.entities()) {
      EntityPersister persister = model.persister(entity);
      String name = envers.historyOf(persister.getEntityName());
      if (name != null) {
        if (isGuarded.test(entity)) {
          EntityPersister history = model.mappings().getEntityDescriptor(name);
          byName.put(
              name, new History(history, List.of(subject(envers, history, "", persister, null))));
        }
        envers
            .collectionsOf(persister.getEntityName())
            .forEach(collection -> readCollection(envers, collection, isGuarded, held));
      } else if (entity.type() == envers.revisionClass()) {
        revisionData.add(entity.type());
        Model.collections(persister).stream()
            .filter(CollectionPersister::isOneToMany)
            .forEach(
                parts ->
                    revisionData.add(
                        parts
                            .getAttributeMapping()
                            .getElementDescriptor()
                            .getJavaType()
                            .getJavaTypeClass()));
      }
    }
  }

  private void readCollection(
      EnversMappings envers,
      EnversMappings.CollectionHistory names,
      Predicate<EntityInfo> isGuarded,
      Function<CollectionPersister, List<Reach>> held) {
    CollectionPersister collection = model.mappings().getCollectionDescriptor(names.role());
    if (collection.isInverse()) {
      return;
    }
    EntityPersister history = model.mappings().getEntityDescriptor(names.entityName());
    EntityPersister owner = collection.getOwnerEntityPersister();
    List<History.Subject> subjects = new ArrayList<>();
    if (isGuarded.test(model.entity(owner))) {
      subjects.add(
          subject(
              envers,
              history,
              names.ownerPrefix(),
              owner,
              Set.of(Model.pathOf(collection.getAttributeMapping()))));
    }
    for (Reach reach : held.apply(collection)) {
      boolean isKey = reach.role() == Reach.Role.KEY;
      // A key that is an attribute of the element is in the element's history.
      if (!isKey || !positions(history, name -> name.startsWith("mapkey_")).isEmpty()) {
        subjects.add(
            subject(
                envers,
                history,
                isKey ? "mapkey_" : names.elementPrefix(),
                reach.entity(),
                model.idFields(model.entity(reach.entity()))));
      }
    }
    if (!subjects.isEmpty()) {
      byName.put(names.entityName(), new History(history, subjects));
    }
  }

  private History.Subject subject(
      EnversMappings envers,
      EntityPersister history,
      String prefix,
      EntityPersister entity,
      @Nullable Set<String> fields) {
    String own = envers.historyOf(entity.getRootEntityName());
    History.Deletions deletions = null;
    if (own != null) {
      EntityPersister root = model.mappings().getEntityDescriptor(own);
      List<String> key = Model.keyColumns(root);
      deletions =
          new History.Deletions(
              root.getTableName(),
              idPositions(root, "", entity).stream().map(key::get).toList(),
              key.get(revisionPosition(envers, root)),
              revisionPosition(envers, history),
              Model.columns(root.findAttributeMapping(envers.kindAttribute())).get(0),
              envers.deletion(),
              envers.insertion());
    }
    return new History.Subject(entity, fields, idPositions(history, prefix, entity), deletions);
  }

  private static int revisionPosition(EnversMappings envers, EntityPersister history) {
    return positions(history, envers.revisionAttribute()::equals).get(0);
  }

  /**
   * Envers names the parts of a history's key after those of the id, and a reference's after its
   * target's too.
   */
  private List<Integer> idPositions(
      EntityPersister history, String prefix, EntityPersister entity) {
    EntityIdentifierMapping id = entity.getIdentifierMapping();
    List<String> parts = new ArrayList<>();
    if (id instanceof CompositeIdentifierMapping composite) {
      composite
          .getPartMappingType()
          .forEachAttributeMapping(part -> parts.add(part.getAttributeName()));
    } else {
      parts.add(id.getAttributeName());
    }
    List<Integer> all = new ArrayList<>();
    for (String part : parts) {
      List<Integer> exact = positions(history, (prefix + part)::equals);
      all.addAll(
          exact.isEmpty()
              ? positions(history, name -> name.startsWith(prefix + part + "_"))
              : exact);
    }
    if (all.size() != id.getJdbcTypeCount()) {
      unsupported.put(history.getEntityName(), Admission.nameOf(entity));
    }
    return all;
  }

  private static List<Integer> positions(EntityPersister history, Predicate<String> wanted) {
    List<Integer> positions = new ArrayList<>();
    int position = 0;
    EmbeddableMappingType key =
        ((CompositeIdentifierMapping) history.getIdentifierMapping()).getPartMappingType();
    for (int i = 0; i < key.getNumberOfAttributeMappings(); i++) {
      AttributeMapping part = key.getAttributeMapping(i);
      if (wanted.test(part.getAttributeName())) {
        IntStream.range(position, position + part.getJdbcTypeCount()).forEach(positions::add);
      }
      position += part.getJdbcTypeCount();
    }
    return positions;
  }

  /** Refuses the histories whose rows cannot be traced to the protected ones. */
  public void report(Report report) {
    unsupported.forEach(
        (history, entity) ->
            report.add(
                history,
                new Problem(
                    "this history of Envers' does not hold the id of the protected entity "
                        + entity
                        + " in a known form",
                    "Mark the entity or the collection @NotAudited.")));
  }

  /** Null for any other entity. */
  public @Nullable History of(EntityMappingType entity) {
    return byName.get(entity.getEntityName());
  }

  /** Those that can be guarded. */
  public List<History> all() {
    return unsupported.isEmpty() ? List.copyOf(byName.values()) : List.of();
  }

  /** Whether this is the object that describes a revision, or one of its parts. */
  public boolean isRevisionData(@Nullable Object object) {
    return object != null && revisionData.contains(object.getClass());
  }

  /**
   * The fields of an entity that an attribute of its history holds. Envers joins a path's names
   * with underscores, and adds to them for a reference's id and for a flag of change.
   */
  public Set<String> fieldsIn(String attribute, EntityInfo entity) {
    Set<String> all = model.wholeObject(entity).fields();
    Set<String> exact = new TreeSet<>();
    Set<String> extended = new TreeSet<>();
    for (String field : all) {
      String name = field.replace('.', '_');
      if (attribute.equals(name)) {
        exact.add(field);
      } else if (attribute.startsWith(name + "_")) {
        extended.add(field);
      }
    }
    if (!exact.isEmpty() || bookkeeping.contains(attribute)) {
      return exact;
    }
    return extended.isEmpty() ? all : extended;
  }
}
