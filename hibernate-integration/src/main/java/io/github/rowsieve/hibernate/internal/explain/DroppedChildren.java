package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.model.Ids;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.persister.entity.EntityPersister;

/** Finds the stored rows that an object's associations have let go of. */
final class DroppedChildren {
  private DroppedChildren() {}

  /**
   * The ids that an attribute held and no longer holds. Hidden elements stay, as they do in a
   * flush.
   */
  static List<Object> of(
      SessionAccess session,
      Authority user,
      RowsOfObject.Saved owner,
      AttributeMapping attribute,
      EntityPersister child) {
    String path = Model.pathOf(attribute);
    Object value = Model.valueOf(attribute, owner.object());
    boolean plural = attribute.isPluralAttributeMapping();
    if (value == LazyPropertyInitializer.UNFETCHED_PROPERTY
        || (plural && !Hibernate.isInitialized(value))) {
      return List.of();
    }
    List<Object> before;
    if (value instanceof PersistentCollection<?> loaded && loaded.getStoredSnapshot() != null) {
      before = StoredElements.idsOf(loaded.getStoredSnapshot(), child, session);
    } else {
      RowQueries rows = session.guard().rows();
      List<Object> stored = rows.related().of(session.session(), owner.entity(), path, owner.id());
      before =
          plural
              ? rows.visible(
                  session.session(),
                  child,
                  stored,
                  session.test(user, session.guard().wholeObject(child)))
              : stored;
    }
    Object held = plural ? value : Stream.ofNullable(value).toList();
    return Ids.without(child, before, StoredElements.idsOf(held, child, session));
  }
}
