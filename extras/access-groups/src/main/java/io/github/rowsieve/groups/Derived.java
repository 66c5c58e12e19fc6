package io.github.rowsieve.groups;

import io.github.rowsieve.annotations.RuleTemplate;
import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Table;

/**
 * What the templates read: the directory with nesting, switches and profiles worked in, so that a
 * rule needs two small tables. A kind that is not declared is in neither, and so allows nothing.
 */
@SuppressWarnings("NullAway.Init") // Hibernate or the derivation fills them.
final class Derived {
  private Derived() {}

  /** A user has a role through an access group. */
  @Entity(name = "RsGrant")
  @Table(name = "rs_grant")
  @RuleTemplate(name = "ByValues" + Templates.PAIRS, text = Templates.BY_VALUES)
  @RuleTemplate(name = "ListedByValues" + Templates.PAIRS, text = Templates.LISTED_BY_VALUES)
  @RuleTemplate(name = "RsInOneGroup" + Templates.ACTION_AND_PAIRS, text = Templates.IN_ONE_GROUP)
  @RuleTemplate(name = "RsKindAllows(Action, Kind, Field)", text = Templates.KIND_ALLOWS)
  static class Grant extends Stored.Guarded {
    static final int MAX_KINDS_TEXT = 4000;

    @EmbeddedId GrantKey fact;

    /**
     * As {@code |One|Other|}: the kinds whose values are allowed unless they are an exception. A
     * table of its own would slow each query's planning.
     */
    @Column(name = "open_kinds", nullable = false, length = MAX_KINDS_TEXT)
    String openKinds;

    Grant() {}

    Grant(GrantKey fact, String openKinds) {
      this.fact = fact;
      this.openKinds = openKinds;
    }
  }

  @Embeddable
  record GrantKey(
      @Column(name = "user_id") long userId,
      @Column(name = "role_name") String role,
      @Column(name = "group_id") long groupId) {}

  /** For one permission, a value is denied where its kind is open, and allowed where it is not. */
  @Entity(name = "RsExceptional")
  @Table(name = "rs_exception")
  static class Exceptional extends Stored.Guarded {
    @EmbeddedId ExceptionKey fact;

    Exceptional() {}

    Exceptional(ExceptionKey fact) {
      this.fact = fact;
    }
  }

  @Embeddable
  record ExceptionKey(
      @Column(length = Stored.Named.MAX_LENGTH) String kind,
      @Column(length = 5) String action,
      @Column(name = "group_id") long groupId,
      @Column(name = "value_id") long valueId) {}
}
