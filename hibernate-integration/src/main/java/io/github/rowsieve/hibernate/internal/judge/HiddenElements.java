package io.github.rowsieve.hibernate.internal.judge;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.collection.StoredElements;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Finds the stored elements of a collection that an authority may not read. */
public final class HiddenElements {
  private final SessionAccess session;

  public HiddenElements(SessionAccess session) {
    this.session = session;
  }

  /** The collections of an entity that hold protected ones. */
  public List<CollectionPersister> guardedCollections(EntityPersister entity) {
    return Model.collections(entity).stream()
        .filter(persister -> session.guard().guardedElements(persister) != null)
        .toList();
  }

  public void requireNone(CollectionPersister persister, Object ownerId, Authority judge) {
    EntityPersister elements = requireNonNull(session.guard().guardedElements(persister));
    if (session.guard().filter(session.guard().wholeObject(elements), judge) != null
        && !RowJudge.of(session)
            .forbidden(elements, new StoredElements(session, persister, ownerId).ids(), judge)
            .isEmpty()) {
      throw refusal(persister, judge);
    }
  }

  /** For a change that would delete or move elements that the collection lacks. */
  public AccessViolationException refusal(CollectionPersister persister, Authority judge) {
    Model model = session.guard().model();
    String name =
        model.entity(persister.getOwnerEntityPersister())
            + "."
            + Model.pathOf(persister.getAttributeMapping());
    EntityPersister elements = session.guard().guardedElements(persister);
    return elements != null
        ? session
            .refusals()
            .of(Denial.HIDDEN_ROWS, name, Need.of(model.entity(elements), Right.READ), judge)
        : session
            .refusals()
            .of(
                name
                    + " lacks elements, since a rule applied to the query that fetched it, and this change would delete or move them. Roll back, and load it by itself or with left joins.");
  }
}
