package io.github.rowsieve.hibernate.internal.seam;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.envers.RevisionType;
import org.hibernate.envers.boot.internal.EnversService;
import org.hibernate.envers.internal.entities.mapper.CompositeMapperBuilder;
import org.hibernate.envers.internal.entities.mapper.PropertyMapper;
import org.hibernate.envers.internal.entities.mapper.relation.AbstractCollectionMapper;
import org.hibernate.envers.internal.entities.mapper.relation.CommonCollectionMapperData;
import org.hibernate.envers.internal.tools.StringTools;
import org.hibernate.service.ServiceRegistry;
import org.hibernate.service.UnknownServiceException;
import org.jspecify.annotations.Nullable;

/** What Envers has added to a persistence unit. It loads only where {@link Seam#hasEnvers}. */
public final class EnversMappings {
  private static final PrivateField COLLECTION_DATA =
      PrivateField.of(AbstractCollectionMapper.class, "commonCollectionMapperData");

  private final EnversService envers;

  /**
   * The entity that holds the history of a collection.
   *
   * @param ownerPrefix what starts the names of the attributes with the owner's id
   * @param elementPrefix the same for an element's id
   */
  public record CollectionHistory(
      String entityName, String role, String ownerPrefix, String elementPrefix) {}

  private EnversMappings(EnversService envers) {
    this.envers = envers;
  }

  /** Null if Envers is switched off, or audits nothing. */
  public static @Nullable EnversMappings of(ServiceRegistry services) {
    EnversService envers;
    try {
      envers = services.getService(EnversService.class);
    } catch (UnknownServiceException notStarted) {
      return null;
    }
    return envers != null
            && envers.isEnabled()
            && envers.isInitialized()
            && envers.getEntitiesConfigurations().hasAuditedEntities()
        ? new EnversMappings(envers)
        : null;
  }

  /** The name of the entity that holds another's history; null if that one is not audited. */
  public @Nullable String historyOf(String entityName) {
    return envers.getEntitiesConfigurations().isVersioned(entityName)
        ? envers.getConfig().getAuditEntityName(entityName)
        : null;
  }

  /** Those of an audited entity's collections that have a table, inherited ones too. */
  public List<CollectionHistory> collectionsOf(String entityName) {
    List<CollectionHistory> found = new ArrayList<>();
    collect(envers.getEntitiesConfigurations().get(entityName).getPropertyMapper(), found);
    return found;
  }

  private void collect(PropertyMapper mapper, List<CollectionHistory> found) {
    if (mapper instanceof CompositeMapperBuilder composite) {
      composite.getProperties().values().forEach(part -> collect(part, found));
    } else if (mapper instanceof AbstractCollectionMapper<?>
        && COLLECTION_DATA.get(mapper) instanceof CommonCollectionMapperData data
        && data.getVersionsMiddleEntityName() != null
        // Where the elements hold the key, Envers names their own entity here.
        && historyOf(data.getVersionsMiddleEntityName()) == null) {
      found.add(
          new CollectionHistory(
              data.getVersionsMiddleEntityName(),
              data.getRole(),
              StringTools.getLastComponent(data.getReferencingIdData().getEntityName()) + "_",
              data.getCollectionReferencingPropertyData().getName() + "_"));
    }
  }

  public Class<?> revisionClass() {
    return envers.getConfig().getRevisionInfo().getRevisionInfoClass();
  }

  /** The attribute, within a history entity's id, that refers to the revision. */
  public String revisionAttribute() {
    return envers.getConfig().getRevisionFieldName();
  }

  /** The attribute that tells an insert, an update and a delete apart. */
  public String kindAttribute() {
    return envers.getConfig().getRevisionTypePropertyName();
  }

  /** What that attribute's column holds for a delete. */
  public int deletion() {
    return RevisionType.DEL.getRepresentation();
  }

  /** What it holds for an insert. */
  public int insertion() {
    return RevisionType.ADD.getRepresentation();
  }

  /** The attributes that tell only when and how a row changed. */
  public Set<String> bookkeeping() {
    return Stream.of(
            revisionAttribute(),
            kindAttribute(),
            envers.getConfig().getRevisionEndFieldName(),
            envers.getConfig().getRevisionEndTimestampFieldName())
        .filter(Objects::nonNull)
        .collect(Collectors.toSet());
  }
}
