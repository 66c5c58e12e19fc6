package io.github.rowsieve.hibernate;

import io.github.rowsieve.Policy;
import io.github.rowsieve.QueryMode;

/** The names of RowSieve's settings, which stand among Hibernate's own. */
public final class RowSieveSettings {
  /** A {@link Policy}, or a {@code Supplier} of one: an instance, a class or a class's name. */
  public static final String POLICY = "rowsieve.policy";

  /**
   * 1C role files: files, folders and {@code classpath:} locations, as text with commas between
   * them or as a collection of paths.
   */
  public static final String ROLE_FILES = "rowsieve.role_files";

  /** {@code all}, the default, or {@code allowed}. See {@link QueryMode}. */
  public static final String DEFAULT_MODE = "rowsieve.default_mode";

  /**
   * {@code allow} leaves entities that no role names open; {@code deny} does not. The default is
   * {@code deny} with role files, and otherwise {@code allow}.
   */
  public static final String UNLISTED_ENTITIES = "rowsieve.unlisted_entities";

  /**
   * {@code deny}, the default, refuses native SQL outside privileged scopes; {@code allow} does
   * not.
   */
  public static final String NATIVE_SQL = "rowsieve.native_sql";

  /**
   * {@code true} where one policy and one provider serve several persistence units. Each unit then
   * skips what the policy says of classes that it does not map, and the roles that it does not
   * know. The default, {@code false}, makes both an error.
   */
  public static final String SEVERAL_UNITS = "rowsieve.several_units";

  /**
   * {@code true}, the default, lets RowSieve count a user's rows now and then, to choose the
   * quickest SQL for a rule on a large table. With {@code false} it runs no such counts.
   */
  public static final String ESTIMATES = "rowsieve.estimates";

  /** An {@link AccessProvider}: an instance, a class or a class's name. */
  public static final String ACCESS_PROVIDER = "rowsieve.access_provider";

  /**
   * An {@link AccessListener} in the same forms, or several: a collection, or names with commas.
   */
  public static final String ACCESS_LISTENER = "rowsieve.access_listener";

  private RowSieveSettings() {}
}
