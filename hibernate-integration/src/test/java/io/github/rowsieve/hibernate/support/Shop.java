package io.github.rowsieve.hibernate.support;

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
public final class Shop {
  public static final String OWN = "manager = &Me";
  public static final UserAccess ANN = UserAccess.of("Manager").with("Me", 1L);
  public static final UserAccess BOB = UserAccess.of("Manager").with("Me", 2L);
  public static final UserAccess ADMIN = UserAccess.of("Admin");

  @SuppressWarnings("MutablePublicArray") // It is passed as varargs.
  public static final Right[] EVERYTHING = {Right.READ, Right.INSERT, Right.UPDATE, Right.DELETE};

  private Shop() {}

  public static Database database() {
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
  public static Policy.Builder ownPartners() {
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

  public enum Kind {
    BUYER,
    SUPPLIER
  }

  @Entity(name = "Manager")
  public static class Manager {
    @Id public Long id;
    public String name;

    public Manager() {}

    public Manager(long id, String name) {
      this.id = id;
      this.name = name;
    }
  }

  @Embeddable
  public static class Address {
    public String city;
    public String street;
  }

  @Entity(name = "Partner")
  @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  public static class Partner {
    @Id public Long id;
    @NaturalId public String code;
    public String name;
    public Integer creditLimit;
    public Boolean vip;

    @Enumerated(EnumType.STRING)
    public Kind kind;

    @ManyToOne(fetch = FetchType.LAZY)
    public Manager manager;

    @Embedded public Address address;

    @ElementCollection
    @CollectionTable(name = "partner_tag")
    public Set<String> tags = new HashSet<>();

    @OneToMany(mappedBy = "partner")
    public List<Invoice> invoices = new ArrayList<>();

    public Partner() {}

    public Partner(long id, String name, Manager manager) {
      this.id = id;
      this.code = "P" + id;
      this.name = name;
      this.manager = manager;
    }

    public Partner with(int limit, String city, Kind kind, boolean vip, String... tags) {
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
  public static class Profile {
    @Id public Long id;

    @OneToOne(fetch = FetchType.LAZY)
    public Partner partner;

    public String remark;

    public Profile() {}

    public Profile(long id, Partner partner, String remark) {
      this.id = id;
      this.partner = partner;
      this.remark = remark;
    }
  }

  @Entity(name = "Invoice")
  public static class Invoice {
    @Id public Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    public Partner partner;

    public int total;
    public LocalDate issued;
    @Version public int version;

    @OneToMany(mappedBy = "invoice", cascade = CascadeType.ALL, orphanRemoval = true)
    public List<Line> lines = new ArrayList<>();

    public Invoice() {}

    public Invoice(long id, Partner partner, int total, String issued) {
      this.id = id;
      this.partner = partner;
      this.total = total;
      this.issued = LocalDate.parse(issued);
    }

    public Invoice line(long lineId, int quantity) {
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
  public static class Line {
    @Id public Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    public Invoice invoice;

    public int quantity;

    @Override
    public String toString() {
      return "L" + id;
    }
  }

  /** Has eager references, one optional and one required. */
  @Entity(name = "Payment")
  public static class Payment {
    @Id public Long id;
    @ManyToOne public Partner payer;

    @ManyToOne(optional = false)
    public Partner payee;

    public int amount;

    public Payment() {}

    public Payment(long id, Partner payer, Partner payee) {
      this.id = id;
      this.payer = payer;
      this.payee = payee;
    }
  }

  /** Holds partners in each kind of collection. */
  @Entity(name = "Region")
  public static class Region {
    @Id public Long id;

    @ManyToMany
    @JoinTable(name = "region_set")
    @Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    public Set<Partner> partners = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "region_bag")
    public List<Partner> visited = new ArrayList<>();

    @ManyToMany
    @JoinTable(name = "region_list")
    @OrderColumn(name = "place")
    public List<Partner> ranking = new ArrayList<>();

    @OneToMany
    @JoinColumn(name = "agent_of")
    public Set<Partner> agents = new HashSet<>();
  }

  @Entity(name = "Link")
  public static class Link {
    @Id public Long id;

    @ManyToOne(fetch = FetchType.LAZY)
    public Manager manager;

    @ManyToOne(fetch = FetchType.LAZY)
    public Partner partner;

    public Link() {}

    public Link(long id, Manager manager, Partner partner) {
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
  public static class Note {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    public Long id;

    public long author;

    @ManyToOne(fetch = FetchType.LAZY)
    @OnDelete(action = OnDeleteAction.CASCADE)
    public Invoice invoice;

    @ElementCollection
    @CollectionTable(name = "note_word")
    public List<String> words = new ArrayList<>();

    public Note() {}

    public Note(long author, Invoice invoice, String... words) {
      this.author = author;
      this.invoice = invoice;
      this.words.addAll(List.of(words));
    }
  }
}
