package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.hibernate.annotations.ColumnDefault;

/** A supplier's invoice. */
@Entity
@OneCName("Документ.ПриходнаяНакладная")
@Allow(roles = Roles.MAIN_PARTNER, rule = Partner.OF_MAIN_PARTNER)
@Allow(roles = Roles.OWN_PARTNERS, rule = Invoice.OF_OWN_PARTNERS)
@Allow(roles = Roles.EDIT_BAN)
@Allow(roles = Roles.EDIT_BAN, rights = Right.UPDATE, rule = Invoice.AFTER_EDIT_BAN)
@Allow(roles = Roles.SWITCHED, rule = Invoice.OF_OWN_PARTNERS_IF_SWITCHED_ON)
@Allow(
    roles = Roles.POSTING,
    rights = {Right.READ, Right.UPDATE},
    rule = Invoice.OF_OWN_PARTNERS)
public class Invoice {
  public static final String OF_OWN_PARTNERS =
      """
      Inv FROM Document.Invoice AS Inv
        INNER JOIN ManagerPartner AS L ON L.partner = Inv.partner AND L.manager = &CurrentUser""";

  /** The empty reference sorts lowest, so MAX prefers the user's own row to the general one. */
  public static final String AFTER_EDIT_BAN =
      """
      Inv FROM Document.Invoice AS Inv
        INNER JOIN (SELECT D.date AS date FROM InformationRegister.EditBan AS D
          INNER JOIN (SELECT MAX(B.user) AS user FROM InformationRegister.EditBan AS B
            WHERE B.user = &CurrentUser OR B.user = VALUE(Catalog.User.EmptyRef)) AS Chosen
          ON D.user = Chosen.user) AS Ban
        ON Inv.date > Ban.date""";

  public static final String OF_OWN_PARTNERS_IF_SWITCHED_ON =
      "#If &UseRLS #Then\n" + OF_OWN_PARTNERS + "\n#EndIf";

  @Id long id;

  String number;

  @Column(name = "issued")
  LocalDate date;

  @OneCName("Контрагент")
  @ManyToOne(fetch = FetchType.LAZY)
  Partner partner;

  BigDecimal total;

  @ColumnDefault("false")
  boolean posted;

  public void setPosted(boolean posted) {
    this.posted = posted;
  }

  public void setDate(LocalDate date) {
    this.date = date;
  }

  public void setTotal(BigDecimal total) {
    this.total = total;
  }
}
