package io.github.rowsieve.hibernate.internal.explain;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.DeletionChecks;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.rows.RowQueries;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.engine.spi.CascadingActions;
import org.hibernate.engine.spi.EntityKey;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EntityValuedModelPart;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/** Follows a delete to the rows that it would take along, without making it. */
final class DeletionObstacles {
  private final SessionAccess session;
  private final Guard guard;
  private final Authority asker;
  private final Set<EntityKey> seen = new HashSet<>();

  DeletionObstacles(SessionAccess session, Authority asker) {
    this.session = session;
    this.guard = session.guard();
    this.asker = asker;
  }

  /** What would stop the delete, or null. Leaves the row's own rules to the caller. */
  @Nullable String obstacle(EntityPersister entity, Object id) {
    if (asker.isPrivileged() || !seen.add(new EntityKey(id, entity))) {
      return null;
    }
    try {
      session
          .refusals()
          .expecting(
              () -> {
                new DeletionChecks(session).check(entity, List.of(id), asker);
                return true;
              });
    } catch (AccessViolationException reachesHiddenRows) {
      return "Deleting it would delete or unlink rows that the user may not read or change. "
          + reachesHiddenRows.getMessage();
    }
    for (EntityInfo member : guard.model().entity(entity).family()) {
      EntityPersister owner = guard.model().persister(member);
      for (AttributeMapping attribute : Model.leaves(owner)) {
        EntityPersister child = deletedWith(attribute);
        if (child == null || !mayBeRestricted(child, new HashSet<>())) {
          continue;
        } else if (isRefusedWhenLoaded(attribute, child)
            && guard.rows().exists(session.session(), owner, id)) {
          return "Deleting it loads "
              + member
              + "."
              + Model.pathOf(attribute)
              + ", and no role grants READ on "
              + guard.model().entity(child)
              + ".";
        }
        String obstacle =
            obstacleAmong(
                child,
                guard.rows().related().of(session.session(), owner, Model.pathOf(attribute), id));
        if (obstacle != null) {
          return obstacle;
        }
      }
    }
    return null;
  }

  /** With no READ on its elements, a lazy collection throws even if it is empty. */
  private boolean isRefusedWhenLoaded(AttributeMapping attribute, EntityPersister child) {
    return attribute instanceof PluralAttributeMapping plural
        && plural.getCollectionDescriptor().isLazy()
        && guard.guards(child)
        && !guard.grants(guard.wholeObject(child), asker);
  }

  /** The same for rows that go along with another, whose own rules count too. */
  @Nullable String obstacleAmong(EntityPersister child, List<Object> ids) {
    EntityInfo entity = guard.model().entity(child);
    RowQueries.Test test =
        session.test(asker, guard.wholeObject(child), Need.of(entity, Right.DELETE));
    if (!test.passesAll()
        && guard.rows().passing(session.session(), child, ids, test, RowQueries.Rows.STORED).size()
            < Set.copyOf(ids).size()) {
      return "Deleting it cascades to rows of "
          + entity
          + ", and one of those lacks READ or DELETE.";
    }
    return ids.stream()
        .map(id -> obstacle(child, id))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  /** Spares the queries where no rule can stand in the way. */
  private boolean mayBeRestricted(EntityPersister entity, Set<EntityPersister> visited) {
    EntityInfo info = guard.model().entity(entity);
    return visited.add(entity)
        && (!session.test(asker, guard.wholeObject(entity), Need.of(info, Right.DELETE)).passesAll()
            || new DeletionChecks(session).isNeeded(entity, asker)
            || info.family().stream()
                .flatMap(member -> Model.leaves(guard.model().persister(member)).stream())
                .map(DeletionObstacles::deletedWith)
                .anyMatch(child -> child != null && mayBeRestricted(child, visited)));
  }

  private static @Nullable EntityPersister deletedWith(AttributeMapping attribute) {
    ModelPart target =
        attribute instanceof PluralAttributeMapping plural
            ? plural.getElementDescriptor()
            : attribute;
    return target instanceof EntityValuedModelPart entity
            && attribute.getAttributeMetadata().getCascadeStyle().doCascade(CascadingActions.REMOVE)
        ? entity.getEntityMappingType().getEntityPersister()
        : null;
  }
}
