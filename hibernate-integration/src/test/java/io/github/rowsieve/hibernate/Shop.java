package io.github.rowsieve.hibernate;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import jakarta.persistence.CascadeType;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Version;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.OnDelete;
import org.hibernate.annotations.OnDeleteAction;

/**
 * The sample data of most tests. Its entities carry no rules, so each test states its own.
 *
 * <pre>
 * Partner  manager  limit  city   tags      Invoice  partner  total  lines
 * 1 Alder  1 Ann    100    North  red,blue  10       1        50     100 (qty 1), 101 (qty 9)
 * 2 Birch  2 Bob    200    South  red       20       2        70     200 (qty 5)
 * 3 Cedar  1 Ann    300    South            30       3        90
 * 4 Daisy  none     none   none             40       none     10
 * </pre>
 */
final class Shop {
  static final String OWN = "manager = &Me";
  static final UserAccess ANN = UserAccess.of("Manager").with("Me", 1L);
  static final UserAccess BOB = UserAccess.of("Manager").with("Me", 2L);
  static final UserAccess ADMIN = UserAccess.of("Admin");
  static final Right[] EVERYTHING = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};

  private Shop() {}

  static Database database() {
    return new Database(
        Shop::seed,
        Manager.class,
        Partner.class,
        Profile.class,
        Invoice.class,
        Line.class,
        Payment.class,
        Region.class,
        Link.class,
        Note.class);
  }

  /** Managers may do anything with their own partners: Ann with 1 and 3, Bob with 2. */
  static Policy.Builder ownPartners() {
    return Policy.builder().fullRights("Admin").allow("Manager", Partner.class, OWN, EVERYTHING);
  }

  private static void seed(EntityManager em) {
    Manager ann = new Manager(1, "Ann");
    Manager bob = new Manager(2, "Bob");
    Partner alder =
        new Partner(1, "Alder", ann).with(100, "North", Kind.BUYER, true, "red", "blue");
    Partner birch = new Partner(2, "Birch", bob).with(200, "South", Kind.SUPPLIER, false, "red");
    Partner cedar = new Partner(3, "Cedar", ann).with(300, "South", Kind.SUPPLIER, false);
    Partner daisy = new Partner(4, "Daisy", null);
    Region region = new Region();
    region.id = 1L;
    region.partners.addAll(List.of(alder, birch, cedar));
    region.visited.addAll(List.of(alder, birch, cedar));
    region.ranking.addAll(List.of(birch, alder, cedar));
    region.agents.addAll(List.of(alder, birch));
    Stream.of(
            ann,
            bob,
            alder,
            birch,
            cedar,
            daisy,
            region,
            new Profile(1, alder, "open"),
            new Profile(2, cedar, "secret"),
            new Invoice(10, alder, 50, "2026-01-10").line(100, 1).line(101, 9),
            new Invoice(20, birch, 70, "2026-02-20").line(200, 5),
            new Invoice(30, cedar, 90, "2026-03-30"),
            new Invoice(40, null, 10, "2026-04-01"),
            new Payment(1, alder, alder),
            new Payment(2, birch, birch),
            new Payment(3, null, birch),
            new Link(1, ann, birch))
        .forEach(em::persist);
  }

  enum Kind {
    BUYER,
    SUPPLIER
  }

  @Entity(name = "Manager")
  static class Manager {
    @Id Long id;
    String name;

    Manager() {}

    Manager(long id, String name) {
      this.id = id;
      this.name = name;
    }
  }

  @Embeddable
  static class Address {
    String city;
    String street;
  }

  @Entity(name = "Partner")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Partner {
    @Id Long id;
    @NaturalId String code;
    String name;
    Integer creditLimit;
    Boolean vip;

    @Enumerated(EnumType.STRING)
    Kind kind;

    @ManyToOne(fetch = FetchType.LAZY)
    Manager manager;

    @Embedded Address address;

    @ElementCollection
    @CollectionTable(name = "partner_tag")
    Set<String> tags = new HashSet<>();

    @OneToMany(mappedBy = "partner")
    List<Invoice> invoices = new ArrayList<>();

    Partner() {}

    Partner(long id, String name, Manager manager) {
      this.id = id;
      this.code = "P" + id;
      this.name = name;
      this.manager = manager;
    }

    Partner with(int limit, String city, Kind kind, boolean vip, String... tags) {
      this.creditLimit = limit;
      this.address = new Address();
      this.address.city = city;
      this.address.street = "Main";
      this.kind = kind;
      this.vip = vip;
      this.tags.addAll(List.of(tags));
      return this;
    }

    public Long getId() {
      return id;
    }

    public String getName() {
      return name;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  @Entity(name = "Profile")
  static class Profile {
    @Id Long id;

    @OneToOne(fetch = FetchType.LAZY)
    Partner partner;

    String remark;

    Profile() {}

    Profile(long id, Partner partner, String remark) {
      this.id = id;
      this.partner = partner;
      this.remark = remark;
    }
  }

  @Entity(name = "Invoice")
  static class Invoice {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Partner partner;

    int total;
    LocalDate issued;
    @Version int version;

    @OneToMany(mappedBy = "invoice", cascade = CascadeType.ALL, orphanRemoval = true)
    List<Line> lines = new ArrayList<>();

    Invoice() {}

    Invoice(long id, Partner partner, int total, String issued) {
      this.id = id;
      this.partner = partner;
      this.total = total;
      this.issued = LocalDate.parse(issued);
    }

    Invoice line(long lineId, int quantity) {
      Line line = new Line();
      line.id = lineId;
      line.invoice = this;
      line.quantity = quantity;
      lines.add(line);
      return this;
    }

    @Override
    public String toString() {
      return "I" + id;
    }
  }

  @Entity(name = "Line")
  static class Line {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Invoice invoice;

    int quantity;

    @Override
    public String toString() {
      return "L" + id;
    }
  }

  /** Has eager references, one optional and one required. */
  @Entity(name = "Payment")
  static class Payment {
    @Id Long id;
    @ManyToOne Partner payer;

    @ManyToOne(optional = false)
    Partner payee;

    int amount;

    Payment() {}

    Payment(long id, Partner payer, Partner payee) {
      this.id = id;
      this.payer = payer;
      this.payee = payee;
    }
  }

  /** Holds partners in each kind of collection. */
  @Entity(name = "Region")
  static class Region {
    @Id Long id;

    @ManyToMany
    @JoinTable(name = "region_set")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<Partner> partners = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "region_bag")
    List<Partner> visited = new ArrayList<>();

    @ManyToMany
    @JoinTable(name = "region_list")
    @OrderColumn(name = "place")
    List<Partner> ranking = new ArrayList<>();

    @OneToMany
    @JoinColumn(name = "agent_of")
    Set<Partner> agents = new HashSet<>();
  }

  @Entity(name = "Link")
  static class Link {
    @Id Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    Manager manager;

    @ManyToOne(fetch = FetchType.LAZY)
    Partner partner;

    Link() {}

    Link(long id, Manager manager, Partner partner) {
      this.id = id;
      this.manager = manager;
      this.partner = partner;
    }
  }

  /**
   * Has an identity column, so it is inserted before the flush. The database deletes it with its
   * invoice.
   */
  @Entity(name = "Note")
  static class Note {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    long author;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    Invoice invoice;

    @ElementCollection
    @CollectionTable(name = "note_word")
    List<String> words = new ArrayList<>();

    Note() {}

    Note(long author, Invoice invoice, String... words) {
      this.author = author;
      this.invoice = invoice;
      this.words.addAll(List.of(words));
    }
  }
}
