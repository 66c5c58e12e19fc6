package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.model.Model;
import io.github.rowsieve.hibernate.internal.model.Reach;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.model.EntityInfo;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.UnionSubclassEntityPersister;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a protected entity in a statement: the place for its filter.
 *
 * @param keys the columns of the joined table that tell whether it has a row, and that hold the
 *     entity's id if {@link #hasId}
 * @param reach set where the joined table is not the entity's own, but a collection's, a
 *     superclass's or one with past versions
 */
public record FilterSlot(
    SelectBlock block,
    FromItem joined,
    Need need,
    Purpose purpose,
    List<String> keys,
    @Nullable Reach reach) {
  private static final String REACHED = "rls_k";

  /** Why the statement reads the entity, which decides what a forbidden row leads to. */
  public enum Purpose {
    /** A query names it; the mode decides. */
    QUERIED,
    /** It is the object that a loader was asked for. */
    LOADED,
    /** It is an element of the collection that a loader was asked for; hidden ones are left out. */
    ELEMENT,
    /** It comes along with its owner, which a forbidden row must not fail. */
    FETCHED
  }

  /** Whether the keys are the entity's id. */
  public boolean hasId() {
    return reach == null || reach.isById(keys);
  }

  /** Whether its filter is needed only in a session that reads the past. */
  public boolean isForThePast() {
    return reach != null && reach.role() == Reach.Role.CURRENT_VERSION;
  }

  /** Whether the joined table is one of Envers'. */
  public boolean isHistory() {
    return reach != null && reach.role() == Reach.Role.HISTORY;
  }

  /**
   * The root of a subclass whose occurrence starts from the root's table, and so may have rows of
   * other classes; otherwise null.
   */
  public @Nullable EntityPersister sharedRoot(Model model) {
    EntityInfo entity = need.entity();
    EntityPersister root =
        reach != null || entity.parent() == null ? null : model.persister(entity.root());
    return root != null
            && !(root instanceof UnionSubclassEntityPersister)
            && root.getTableName().equals(joined.group().getPrimaryTableReference().getTableId())
        ? root
        : null;
  }

  /**
   * An {@code @Any} can name many entities, and a row that names none of this one is no use of it.
   */
  public boolean isOneOfSeveral() {
    return reach != null && reach.role() == Reach.Role.ANY_ELEMENT;
  }

  /** True for a row that the filter allows. */
  Predicate allowed(FilterUse use) {
    return reach == null ? use.on(joined.alias()) : use.through(reach, joined.alias(), REACHED);
  }

  /** The same, and true also where an outer join found no row. */
  Predicate allowedOrMissing(FilterUse use) {
    return SqlTrees.between("(" + firstKey() + " is null or ", allowed(use), ")");
  }

  /** True for a row that is there and for which the filter is false or unknown. */
  public Predicate forbidden(FilterUse use) {
    return SqlTrees.between(
        firstKey() + " is not null and case when ", allowed(use), " then 1 else 0 end=0");
  }

  public boolean loadsIndexedList() {
    return joined.group().getModelPart() instanceof PluralAttributeMapping plural
        && (joined.group().isFetched() || purpose == Purpose.ELEMENT)
        && Model.isOrdered(plural.getCollectionDescriptor());
  }

  private String firstKey() {
    return joined.alias() + "." + keys.get(0);
  }
}
