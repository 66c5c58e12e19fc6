package io.github.rowsieve.hibernate.internal.seam;

import static java.util.Objects.requireNonNull;

import org.hibernate.loader.ast.internal.CollectionLoaderSubSelectFetch;
import org.hibernate.sql.ast.tree.select.QuerySpec;
import org.hibernate.sql.ast.tree.select.SelectStatement;

/** The loaders that fetch the collections of all the owners of one query. */
public final class SubselectLoaders {
  private static final PrivateField TREE =
      PrivateField.of(CollectionLoaderSubSelectFetch.class, "sqlAst");

  private SubselectLoaders() {}

  /** Hibernate makes such a loader for one load, so nobody shares its outermost query. */
  public static QuerySpec queryOf(Object loader) {
    return ((SelectStatement) requireNonNull(TREE.get(loader))).getQuerySpec();
  }
}
