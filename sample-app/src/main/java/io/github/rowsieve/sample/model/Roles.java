package io.github.rowsieve.sample.model;

/** The application's roles. Each but the first two exists to show one practice. */
public final class Roles {
  public static final String ADMINISTRATOR = "Administrator";

  /** Maintains the tables that rules read, which must not be open to those whom they restrict. */
  public static final String SUPERVISOR = "Supervisor";

  public static final String DEAR_ITEMS = "DearItems";
  public static final String HIDDEN_CODES = "HiddenCodes";
  public static final String LATEST_PRICE = "LatestPrice";
  public static final String MAIN_PARTNER = "MainPartner";
  public static final String OWN_PARTNERS = "OwnPartners";
  public static final String EDIT_BAN = "EditBan";
  public static final String SWITCHED = "Switched";
  public static final String SALES_REPORT = "SalesReport";

  public static final String POSTING = "Posting";

  private Roles() {}
}
