package io.github.rowsieve.sample.web.data;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.MaskedField;
import io.github.rowsieve.annotations.OtherFields;
import io.github.rowsieve.annotations.RestrictedField;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;

/** A buyer or a supplier. Its name may be listed where the rest may not be read. */
@Entity
@Table(indexes = @Index(columnList = "accessGroup_id"))
@Allow(
    roles = Roles.READ_DOCUMENTS,
    rights = {Right.READ, Right.VIEW})
@OtherFields(roles = Roles.READ_DOCUMENTS, rule = Partner.BY_GROUP)
@Allow(roles = Roles.EDIT_DOCUMENTS, rights = Right.UPDATE, rule = Partner.BY_GROUP)
@Allow(roles = Roles.EDIT_DOCUMENTS, rights = Right.EDIT)
@Allow(roles = Roles.READ_BANK_ACCOUNTS, rule = Partner.BY_GROUP)
public class Partner {
  static final String BY_GROUP = "#ByValues(\"Partners\", \"accessGroup\")";
  private static final String LISTED = "#ListedByValues(\"Partners\", \"accessGroup\")";

  @Id
  @GeneratedValue(strategy = GenerationType.IDENTITY)
  @RestrictedField(roles = Roles.READ_DOCUMENTS, rule = LISTED)
  long id;

  @RestrictedField(roles = Roles.READ_DOCUMENTS, rule = LISTED)
  public String name = "";

  public String city = "";

  /** Managers cannot see or change it. An accountant has a role that shows it. */
  @MaskedField(roles = Roles.READ_DOCUMENTS)
  public @Nullable String bankAccount;

  @ManyToOne(fetch = FetchType.LAZY)
  public @Nullable PartnerGroup accessGroup;

  public long getId() {
    return id;
  }
}
