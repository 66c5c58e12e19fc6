package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.hibernate.annotations.ColumnDefault;
import org.jspecify.annotations.Nullable;

/**
 * A sale or a purchase of one item. Its carrier is no part of the rule, so it may be a partner that
 * the user cannot see.
 */
@Entity
@Table(indexes = {@Index(columnList = "organization_id"), @Index(columnList = "partner_id")})
@Allow(roles = Roles.READ_DOCUMENTS, rule = Invoice.BY_VALUES)
@Allow(roles = Roles.READ_DOCUMENTS, rights = Right.VIEW)
@Allow(
    roles = Roles.EDIT_DOCUMENTS,
    rights = {Right.INSERT, Right.UPDATE, Right.DELETE},
    rule = Invoice.BY_VALUES)
@Allow(
    roles = Roles.EDIT_DOCUMENTS,
    rights = {Right.INSERT, Right.UPDATE, Right.DELETE},
    rule = Invoice.AFTER_EDIT_BAN)
@Allow(roles = Roles.EDIT_DOCUMENTS, rights = Right.UPDATE, after = Invoice.STAYS_PAID)
@Allow(roles = Roles.EDIT_DOCUMENTS, rights = Right.DELETE, rule = "NOT paid")
@Allow(
    roles = Roles.EDIT_DOCUMENTS,
    rights = {Right.EDIT, Right.INTERACTIVE_INSERT, Right.INTERACTIVE_DELETE})
public class Invoice extends Identified {
  static final String BY_VALUES =
      "#ByValues(\"Organization\", \"organization\", \"Partners\", \"partner.accessGroup\")";

  /** A user's own date replaces the one for everybody. */
  public static final String AFTER_EDIT_BAN =
      """
      issued > ISNULL((SELECT MAX(B.bannedUntil) FROM EditBan B WHERE B.userId = &AccessUser),
        ISNULL((SELECT MAX(B.bannedUntil) FROM EditBan B WHERE B.userId = 0), DATETIME(1000, 1, 1)))""";

  /** An invoice may become paid. From then on it stays paid, and keeps its total. */
  static final String STAYS_PAID = "NOT OLD(paid) OR (paid AND total = OLD(total))";

  public String number = "";
  public LocalDate issued = LocalDate.EPOCH;
  public boolean sale = true;

  /** The default lets a database that has invoices gain the column. */
  @ColumnDefault("false")
  public boolean paid;

  @ManyToOne(fetch = FetchType.LAZY)
  public @Nullable Organization organization;

  @ManyToOne(fetch = FetchType.LAZY)
  public @Nullable Partner partner;

  @ManyToOne(fetch = FetchType.LAZY)
  public @Nullable Partner carrier;

  @ManyToOne(fetch = FetchType.LAZY)
  public @Nullable Item item;

  public BigDecimal total = BigDecimal.ZERO;
}
