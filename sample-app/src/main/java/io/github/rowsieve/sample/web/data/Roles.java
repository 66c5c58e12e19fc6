package io.github.rowsieve.sample.web.data;

/** The roles, which developers write once, and the access kinds that their rules name. */
public final class Roles {
  public static final String ADMINISTRATOR = "Administrator";
  public static final String READ_DOCUMENTS = "ReadDocuments";
  public static final String EDIT_DOCUMENTS = "EditDocuments";
  public static final String READ_ALL_COSTS = "ReadAllCosts";
  public static final String READ_BANK_ACCOUNTS = "ReadBankAccounts";

  public static final String ORGANIZATION_KIND = "Organization";
  public static final String PARTNERS_KIND = "Partners";

  private Roles() {}
}
