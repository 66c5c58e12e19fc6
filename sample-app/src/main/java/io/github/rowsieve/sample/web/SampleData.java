package io.github.rowsieve.sample.web;

import io.github.rowsieve.groups.Directory;
import io.github.rowsieve.groups.Directory.AccessGroup;
import io.github.rowsieve.groups.Directory.Profile;
import io.github.rowsieve.groups.Directory.UserGroup;
import io.github.rowsieve.groups.Editor;
import io.github.rowsieve.groups.Permission;
import io.github.rowsieve.groups.Restriction;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.sample.web.account.Passwords;
import io.github.rowsieve.sample.web.account.SignInPages;
import io.github.rowsieve.sample.web.data.Account;
import io.github.rowsieve.sample.web.data.Company;
import io.github.rowsieve.sample.web.data.EditBan;
import io.github.rowsieve.sample.web.data.Invoice;
import io.github.rowsieve.sample.web.data.Item;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.Partner;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.data.Roles;
import io.github.rowsieve.sample.web.data.SignInRules;
import jakarta.persistence.EntityManager;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Fills an empty database. Every name is made up. */
final class SampleData {
  private final Company company;
  private final List<Organization> organizations = new ArrayList<>();
  private final List<PartnerGroup> partnerGroups = new ArrayList<>();

  private SampleData(Company company) {
    this.company = company;
  }

  static void addIfEmpty(Company company) {
    RowSieve.runPrivileged(
        () -> {
          if (company.groups().directory().users().isEmpty()) {
            SampleData data = new SampleData(company);
            company.factory().runInTransaction(data::addDocuments);
            company.groups().change(data::addUsers);
            company.factory().runInTransaction(data::addAccounts);
          }
        });
  }

  private void addDocuments(EntityManager session) {
    for (String name : List.of("Sample Trading", "Sample Retail", "Sample Holding")) {
      Organization organization = new Organization();
      organization.name = name;
      session.persist(organization);
      organizations.add(organization);
    }
    List<List<Partner>> partners =
        Stream.of("Buyer", "Supplier", "Carrier").map(kind -> addPartners(session, kind)).toList();
    List<Item> items = addItems(session);
    for (int i = 0; i < 36; i++) {
      Invoice invoice = new Invoice();
      invoice.sale = i % 4 != 1;
      invoice.number = (invoice.sale ? "S-" : "P-") + (1001 + i);
      invoice.issued = company.today().minusDays((36 - i) * 3L);
      invoice.paid = i < 31;
      invoice.organization = organizations.get(i % 3);
      invoice.partner = partners.get(invoice.sale ? 0 : 1).get(i / 2 % 4);
      invoice.carrier =
          i % 5 == 0 ? partners.get(1).get(0) : i % 2 == 0 ? partners.get(2).get(i % 4) : null;
      Item item = items.get(i * 5 % items.size());
      invoice.item = item;
      invoice.total =
          (invoice.sale ? item.price : item.cost).multiply(BigDecimal.valueOf(2 + i % 7));
      session.persist(invoice);
    }
    EditBan ban = new EditBan();
    ban.bannedUntil = company.today().minusDays(30);
    session.persist(ban);
    session.persist(new SignInRules());
  }

  private List<Partner> addPartners(EntityManager session, String kind) {
    PartnerGroup group = new PartnerGroup();
    group.name = kind + "s";
    session.persist(group);
    partnerGroups.add(group);
    List<Partner> partners = new ArrayList<>();
    for (String region : List.of("North", "South", "East", "West")) {
      Partner partner = new Partner();
      partner.name = "Sample " + kind + " " + region;
      partner.city = region + " Town";
      partner.bankAccount = "SAMPLE-" + partnerGroups.size() + "00" + partners.size();
      partner.accessGroup = group;
      session.persist(partner);
      partners.add(partner);
    }
    return partners;
  }

  private static List<Item> addItems(EntityManager session) {
    List<Item> items = new ArrayList<>();
    for (String name :
        List.of("Desk", "Chair", "Cabinet", "Lamp", "Whiteboard", "Safe", "Projector", "Shelf")) {
      Item item = new Item();
      item.name = name;
      item.price = BigDecimal.valueOf(60L * name.length() + 35L * items.size());
      item.cost = item.price.multiply(new BigDecimal("0.70"));
      item.confidential = items.size() % 3 == 2;
      session.persist(item);
      items.add(item);
    }
    return items;
  }

  private void addUsers(Editor editor) {
    SignInPages.SAMPLE_ACCOUNTS.keySet().forEach(editor::addUser);
    editor.save(new UserGroup("Managers", null, Set.of()));
    editor.save(new UserGroup("Sales managers", "Managers", Set.of("sales")));
    editor.save(new UserGroup("Purchasing managers", "Managers", Set.of("purchasing")));
    editor.save(new Profile("Administrator", Set.of(Roles.ADMINISTRATOR), Map.of()));
    editor.save(
        new Profile("Manager", Set.of(Roles.READ_DOCUMENTS, Roles.EDIT_DOCUMENTS), Map.of()));
    editor.save(
        new Profile(
            "Accountant",
            Set.of(Roles.READ_DOCUMENTS, Roles.READ_ALL_COSTS, Roles.READ_BANK_ACCOUNTS),
            Map.of(
                Roles.ORGANIZATION_KIND,
                Restriction.allAllowedExcept(organizations.get(2).getId()))));
    editor.save(
        new AccessGroup("Administrators", "Administrator", Set.of("admin"), Set.of(), Map.of()));
    editor.save(
        new AccessGroup("Accounting", "Accountant", Set.of("accountant"), Set.of(), Map.of()));
    editor.save(
        new AccessGroup(
            "Sales", "Manager", Set.of(), Set.of("Sales managers"), only(partnerGroups.get(0))));
    editor.save(
        new AccessGroup(
            "Purchasing",
            "Manager",
            Set.of(),
            Set.of("Purchasing managers"),
            only(partnerGroups.get(1))));
  }

  /** Managers may list the carriers too. */
  private Map<String, Restriction> only(PartnerGroup own) {
    return Map.of(
        Roles.PARTNERS_KIND,
        Restriction.allDeniedExcept(own.getId())
            .with(partnerGroups.get(2).getId(), Permission.LIST));
  }

  private void addAccounts(EntityManager session) {
    for (Directory.User user : company.groups().directory().users()) {
      Account account = new Account();
      account.userId = user.id();
      account.lastActiveOn = company.today();
      Passwords.set(account, SignInPages.SAMPLE_PASSWORD, company.today());
      session.persist(account);
    }
  }
}
