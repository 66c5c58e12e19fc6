package io.github.rowsieve.hibernate.internal.statement;

import io.github.rowsieve.hibernate.internal.filter.FilterUse;
import io.github.rowsieve.hibernate.internal.tree.FromItem;
import io.github.rowsieve.hibernate.internal.tree.SelectBlock;
import io.github.rowsieve.hibernate.internal.tree.SqlTrees;
import io.github.rowsieve.internal.policy.Need;
import java.util.List;
import org.hibernate.metamodel.CollectionClassification;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.sql.ast.tree.predicate.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One occurrence of a protected entity in a statement: the place for its filter.
 *
 * @param keys the columns of the joined table that identify the row
 * @param reach set where the joined table is a link or collection table, and not the entity's own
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

  /** The entity's table, and the columns of it that the keys refer to. */
  public record Reach(String table, List<String> columns, boolean byId) {}

  /** True for a row that the filter allows. */
  Predicate allowed(FilterUse use) {
    if (reach == null) {
      return use.on(joined.alias());
    }
    String match = SqlTrees.equalColumns(REACHED, reach.columns(), joined.alias(), keys);
    return SqlTrees.between(
        "exists(select 1 from " + reach.table() + " " + REACHED + " where " + match + " and ",
        use.on(REACHED),
        ")");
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
        && plural.getCollectionDescriptor().getCollectionSemantics().getCollectionClassification()
            == CollectionClassification.LIST;
  }

  private String firstKey() {
    return joined.alias() + "." + keys.get(0);
  }
}
