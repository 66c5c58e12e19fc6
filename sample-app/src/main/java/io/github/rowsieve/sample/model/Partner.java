package io.github.rowsieve.sample.model;

import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.RuleTemplate;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A supplier or customer, or a folder of them. */
@Entity
@OneCName("Справочник.Контрагенты")
@RuleTemplate(
    name = "MainPartner",
    text = Partner.MAIN_PARTNER_TEMPLATE,
    roles = Roles.MAIN_PARTNER)
@Allow(roles = Roles.MAIN_PARTNER, rule = Partner.MAIN_OR_FOLDER)
@Allow(
    roles = {Roles.OWN_PARTNERS, Roles.SALES_REPORT, Roles.POSTING},
    rule = Partner.OWN)
public class Partner {
  public static final String MAIN_PARTNER_TEMPLATE =
      "#CurrentTable.#Parameter(1) IN (SELECT C.Value FROM Constant.MainPartner AS C)";

  public static final String MAIN_OR_FOLDER =
      "Partner WHERE #MainPartner(\"Ref\") OR Partner.isFolder";

  /** For every document that refers to a partner. */
  public static final String OF_MAIN_PARTNER = "WHERE #MainPartner(\"partner\")";

  public static final String OWN =
      """
      P FROM Catalog.Partner AS P
        INNER JOIN ManagerPartner AS L ON L.partner = P.Ref AND L.manager = &CurrentUser""";

  @Id long id;

  String name;

  boolean isFolder;
}
