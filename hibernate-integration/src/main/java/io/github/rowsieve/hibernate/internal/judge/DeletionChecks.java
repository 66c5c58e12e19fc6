package io.github.rowsieve.hibernate.internal.judge;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.model.DatabaseCascades;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;

/** Keeps a deletion from reaching a hidden row, through Hibernate or through the database. */
public final class DeletionChecks {
  private final SessionAccess session;

  private final HiddenElements hidden;

  public DeletionChecks(SessionAccess session) {
    this.session = session;
    this.hidden = new HiddenElements(session);
  }

  /**
   * Checks all that goes with the rows, and leaves their own rules to the caller. For a real
   * deletion it first locks each row that it follows, so that none changes or gains a child
   * afterwards.
   */
  public void check(EntityPersister entity, List<Object> ids, Authority judge) {
    if (isNeeded(entity, judge)) {
      if (session.activity().isCheckingWrite()) {
        session
            .refusals()
            .requireTransaction(
                Need.of(session.guard().model().entity(entity), Right.DELETE), judge);
      }
      lock(entity, ids);
      check(entity, ids, judge, new HashSet<>());
    }
  }

  /** Whether {@link #check} could refuse any row of the entity. */
  public boolean isNeeded(EntityPersister entity, Authority judge) {
    Guard guard = session.guard();
    return guard.tables().cascadeNeeds(guard.model().entity(entity)).stream()
            .anyMatch(need -> guard.restricts(need, judge))
        || collectionsOfFamily(entity).anyMatch(persister -> hidden.areRuled(persister, judge));
  }

  private void lock(EntityPersister entity, List<Object> ids) {
    if (session.activity().isCheckingWrite()) {
      session.rows().lock(session.session(), entity, ids, true);
    }
  }

  private void check(
      EntityPersister entity, List<Object> ids, Authority judge, Set<EntityKey> seen) {
    List<Object> unseen = ids.stream().filter(id -> seen.add(new EntityKey(id, entity))).toList();
    collectionsOfFamily(entity).forEach(persister -> hidden.requireNone(persister, unseen, judge));
    unseen.forEach(id -> checkDependents(session.guard().model().entity(entity), id, judge, seen));
  }

  private Stream<CollectionPersister> collectionsOfFamily(EntityPersister entity) {
    Model model = session.guard().model();
    return model.entity(entity).family().stream()
        .flatMap(member -> hidden.guardedCollections(model.persister(member)).stream())
        .distinct();
  }

  private void checkDependents(EntityInfo parent, Object id, Authority judge, Set<EntityKey> seen) {
    Guard guard = session.guard();
    if (guard.tables().cascadeNeeds(parent).stream()
        .noneMatch(need -> guard.restricts(need, judge))) {
      return;
    }
    for (EntityInfo type : parent.family()) {
      for (DatabaseCascades.Dependent dependent : guard.model().cascades().dependents(type)) {
        EntityPersister child = guard.model().persister(dependent.child());
        List<Object> ids =
            session
                .rows()
                .related()
                .dependents(session.session(), guard.model().persister(type), dependent, child, id);
        lock(child, ids);
        Need need = needOf(dependent, judge);
        if (!ids.isEmpty()
            && need.right() == Right.UPDATE
            && guard.comparesRows(need.entity(), judge)
            && guard.rules(judge).policy().pairsRules(need.entity(), judge.roles())) {
          throw session
              .refusals()
              .of(
                  Denial.UNSUPPORTED,
                  "@OnDelete(SET_NULL) from " + parent + ", under a rule for the changed row",
                  need,
                  judge);
        }
        if (guard.guards(child)
            && !ids.isEmpty()
            && !RowJudge.of(session)
                .failing(child, ids, judge, guard.wholeObject(child), need)
                .isEmpty()) {
          throw session.refusals().of(Denial.HIDDEN_ROWS, "@OnDelete from " + parent, need, judge);
        }
        if (dependent.right() == Right.DELETE) {
          check(child, ids, judge, seen);
        }
      }
    }
  }

  /** Setting a reference to null changes that field, which may be read-only. */
  private Need needOf(DatabaseCascades.Dependent dependent, Authority judge) {
    EntityInfo child = dependent.child();
    return dependent.right() == Right.UPDATE && session.guard().comparesRows(child, judge)
        ? new Need(
            child,
            Right.UPDATE,
            dependent.fromParent()
                ? Set.of()
                : Set.of(Objects.requireNonNullElse(dependent.within(), dependent.attribute())))
        : Need.of(child, dependent.right());
  }
}
