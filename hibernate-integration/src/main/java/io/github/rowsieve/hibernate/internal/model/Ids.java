package io.github.rowsieve.hibernate.internal.model;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.entity.EntityPersister;

/** Works with the ids of entities. */
public final class Ids {
  private Ids() {}

  /** The first ids less the second, compared as Hibernate compares ids. */
  public static List<Object> without(
      EntityPersister entity, Collection<?> ids, Collection<?> removed) {
    Set<EntityKey> keys =
        removed.stream().map(id -> new EntityKey(id, entity)).collect(Collectors.toSet());
    return ids.stream()
        .filter(id -> !keys.contains(new EntityKey(id, entity)))
        .<Object>map(id -> id)
        .toList();
  }
}
