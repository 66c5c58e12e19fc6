package io.github.rowsieve.hibernate.internal.seam;

import java.util.IdentityHashMap;
import org.hibernate.metamodel.mapping.ForeignKeyDescriptor;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.internal.ToOneAttributeMapping;
import org.hibernate.sql.results.graph.Initializer;
import org.hibernate.sql.results.graph.entity.internal.EntitySelectFetchInitializer;

/**
 * Makes a joined fetch of a reference select its foreign key as well. Hibernate does that only
 * where it takes a missing target for an error, so this keeps each reference as it was, for those
 * who must not.
 */
public final class SelectedKeys {
  private static final PrivateField MAY_BE_MISSING =
      PrivateField.of(ToOneAttributeMapping.class, "isInternalLoadNullable");
  private static final PrivateField READERS_MAPPING =
      PrivateField.of(EntitySelectFetchInitializer.class, "toOneMapping");

  private final IdentityHashMap<ModelPart, ToOneAttributeMapping> originals =
      new IdentityHashMap<>();

  /** Only while the factory is built, and before its loaders are. */
  public void add(ModelPart reference) {
    ToOneAttributeMapping toOne = (ToOneAttributeMapping) reference;
    if (toOne.isInternalLoadNullable()
        && !toOne.hasNotFoundAction()
        && toOne.getSideNature() == ForeignKeyDescriptor.Nature.KEY) {
      originals.put(toOne, TreeCopy.shallow(toOne));
      MAY_BE_MISSING.set(toOne, false);
    }
  }

  /** Whether Hibernate would have read a missing target as null. */
  public boolean contains(ModelPart reference) {
    return originals.containsKey(reference);
  }

  /** Gives a new reader that loads by a select of its own the reference as it was. */
  public void restoreIn(Initializer<?> reader) {
    if (reader instanceof EntitySelectFetchInitializer && contains(reader.getInitializedPart())) {
      READERS_MAPPING.set(reader, originals.get(reader.getInitializedPart()));
    }
  }
}
