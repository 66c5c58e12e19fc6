package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.CollectionRows;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Finds the stored elements of a collection that an authority may not read. */
public final class HiddenElements {
  private final SessionAccess session;

  public HiddenElements(SessionAccess session) {
    this.session = session;
  }

  /** The collections of an entity that hold protected ones, as elements or as keys. */
  public List<CollectionPersister> guardedCollections(EntityPersister entity) {
    return Model.collections(entity).stream().filter(session.guard()::guardsContentsOf).toList();
  }

  /** Whether a rule applies to anything that the collection holds. */
  public boolean areRuled(CollectionPersister persister, Authority judge) {
    return !ruled(persister, judge).isEmpty();
  }

  private List<Need> ruled(CollectionPersister persister, Authority judge) {
    Guard guard = session.guard();
    return guard.tables().heldBy(persister).stream()
        .map(reach -> guard.wholeObject(reach.entity()))
        .filter(need -> guard.filter(need, judge) != null)
        .toList();
  }

  /** The filters for a question that is about to be asked. */
  public CollectionRows.Test test(CollectionPersister persister, Authority judge) {
    ruled(persister, judge)
        .forEach(need -> CommitCheck.of(session).beforeRead(session.guard().filter(need, judge)));
    return session.test(judge, persister);
  }

  public boolean existIn(CollectionPersister persister, List<?> ownerIds, Authority judge) {
    return !session
        .rows()
        .collections()
        .ownersOfHidden(session.session(), persister, ownerIds, test(persister, judge))
        .isEmpty();
  }

  public void requireNone(CollectionPersister persister, List<?> ownerIds, Authority judge) {
    if (existIn(persister, ownerIds, judge)) {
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
    EntityInfo elements =
        Stream.concat(
                ruled(persister, judge).stream().map(Need::entity),
                session.guard().tables().heldBy(persister).stream()
                    .map(reach -> model.entity(reach.entity())))
            .findFirst()
            .orElse(null);
    return elements != null
        ? session.refusals().of(Denial.HIDDEN_ROWS, name, Need.of(elements, Right.READ), judge)
        : session
            .refusals()
            .of(
                name
                    + " lacks elements, since a rule applied to the query that fetched it, and this change would delete or move them. Roll back, and load it by itself or with left joins.");
  }
}
