package io.github.rowsieve.hibernate.internal.sql;

/** Tells the tables that a rule reads from the statement's own, in SQL that has both. */
public final class RuleTables {
  /** Starts the alias of each table within a rule. */
  public static final String ALIAS = "rls_";

  /** Stands before a table that a rule reads through a mapping's SQL, which has its own aliases. */
  private static final String MARK = "/*rule*/";

  private RuleTables() {}

  /** A rule's SQL, in which {@link #isInRule} then knows each table. */
  public static String marked(SqlText rule) {
    return rule.with(
        rule.tables().stream()
            .filter(table -> !isInRule(rule, table))
            .map(table -> new SqlText.Change(table.start(), table.start(), MARK))
            .toList());
  }

  public static boolean isInRule(SqlText text, TableUse table) {
    return table.alias().startsWith(ALIAS)
        || table.within().stream().anyMatch(alias -> alias.startsWith(ALIAS))
        || text.precedes(MARK, table);
  }
}
