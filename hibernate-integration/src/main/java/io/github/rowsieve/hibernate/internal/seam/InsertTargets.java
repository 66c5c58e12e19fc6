package io.github.rowsieve.hibernate.internal.seam;

import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.sql.ast.tree.MutationStatement;
import org.jspecify.annotations.Nullable;

/** The entities that bulk inserts write. Before 7.3, their SQL trees name only a table. */
public final class InsertTargets {
  /** By name, since a persister would keep its factory's cached trees from being collected. */
  private static final Map<MutationStatement, String> ENTITIES =
      Collections.synchronizedMap(new WeakHashMap<>());

  private InsertTargets() {}

  static void note(MutationStatement insert, String entityName) {
    ENTITIES.put(insert, entityName);
  }

  /** Null unless the tree is the translation of a whole HQL or Criteria insert. */
  public static @Nullable EntityPersister of(
      MutationStatement tree, SessionFactoryImplementor factory) {
    String name = ENTITIES.get(tree);
    return name == null ? null : factory.getMappingMetamodel().getEntityDescriptor(name);
  }
}
