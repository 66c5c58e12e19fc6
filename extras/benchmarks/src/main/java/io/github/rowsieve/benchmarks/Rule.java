package io.github.rowsieve.benchmarks;

/** One rule in each rival's words. Both rules allow the same rows. */
public enum Rule {
  OWN_COLUMN("owner = &Me", "d.owner = :me", "owner = " + Rule.CURRENT_PERSON),
  LINK_TABLE(
      linkRule("ManagerLink"),
      linkHql("ManagerLink"),
      "exists(select 1 from manager_link l where l.partner = document.partner and l.person = "
          + Rule.CURRENT_PERSON
          + ")");

  /** As a subquery, PostgreSQL reads the setting once and not for each row. */
  private static final String CURRENT_PERSON = "(select current_setting('benchmark.me')::bigint)";

  final String text;
  final String hql;
  final String policy;

  Rule(String text, String hql, String policy) {
    this.text = text;
    this.hql = hql;
    this.policy = policy;
  }

  static String linkRule(String link) {
    return "D FROM D JOIN " + link + " L ON L.partner = D.partner AND L.person = &Me";
  }

  static String linkHql(String link) {
    return "exists(select 1 from " + link + " l where l.partner = d.partner and l.person = :me)";
  }
}
