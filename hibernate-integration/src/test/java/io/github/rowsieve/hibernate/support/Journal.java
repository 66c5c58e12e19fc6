package io.github.rowsieve.hibernate.support;

import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.annotations.PredefinedRow;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.Table;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.Any;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;

/**
 * Sample data with 1C's composite references and tabular sections. Ids repeat across entities on
 * purpose.
 *
 * <pre>
 * Entry  subject    party      store  moment               Pass  subject
 * 1      Company 1  Company 1  1      2026-01-01 00:00:00  1     Store 1
 * 2      Store 1    Person 2   2      2026-01-04 23:59:59  2     Person 2
 * 3      Person 2   Bank 3     1      2026-01-05 10:20:30  3     none
 * 4      Store 2    none       none   2026-05-31 12:00:00
 * 5      none       none       2      2026-12-15 06:00:00
 * 6      Bank 3     Company 1  none   none
 *
 * Team  members               stores  labels
 * 1     Company 1, Person 2   1       a
 * 2     Bank 3                        a, b
 * 3
 * </pre>
 */
public final class Journal {
  private Journal() {}

  public static Database database() {
    return new Database(
        Journal::seed,
        Party.class,
        Company.class,
        Bank.class,
        Person.class,
        Store.class,
        Entry.class,
        Pass.class,
        Team.class,
        Limit.class);
  }

  private static void seed(EntityManager em) {
    Company acme = named(new Company(), 1, "Acme");
    acme.taxCode = "77";
    Person pat = named(new Person(), 2, "Pat");
    pat.age = 30;
    Bank bank = named(new Bank(), 3, "Bank");
    bank.taxCode = "78";
    Store north = new Store(1, "North", Grade.MAIN);
    Store south = new Store(2, "South", Grade.SMALL);
    Team first =
        new Team(1, List.of(new Member(acme, 1), new Member(pat, 2)), Set.of(north), Set.of("a"));
    Team second = new Team(2, List.of(new Member(bank, 1)), Set.of(), Set.of("a", "b"));
    Stream.of(
            acme,
            pat,
            bank,
            north,
            south,
            first,
            second,
            new Team(3, List.of(), Set.of(), Set.of()),
            new Limit(),
            new Entry(1, acme, acme, north, "2026-01-01T00:00:00"),
            new Entry(2, north, pat, south, "2026-01-04T23:59:59"),
            new Entry(3, pat, bank, north, "2026-01-05T10:20:30"),
            new Entry(4, south, null, null, "2026-05-31T12:00:00"),
            new Entry(5, null, null, south, "2026-12-15T06:00:00"),
            new Entry(6, bank, acme, null, null),
            new Pass(1, north),
            new Pass(2, pat),
            new Pass(3, null))
        .forEach(em::persist);
  }

  public static <T extends Party> T named(T party, long id, String name) {
    party.id = id;
    party.name = name;
    return party;
  }

  public interface Subject {}

  @OneCName("Перечисление.Разряды")
  public enum Grade {
    @OneCName("Главный")
    MAIN,
    SMALL
  }

  @Entity(name = "Party")
  @Inheritance(strategy = InheritanceType.JOINED)
  public abstract static class Party implements Subject {
    @Id public Long id;
    public String name;
  }

  @Entity(name = "Company")
  public static class Company extends Party {
    public String taxCode;
  }

  @Entity(name = "Bank")
  public static class Bank extends Company {}

  @Entity(name = "Person")
  public static class Person extends Party {
    public Integer age;
  }

  @Entity(name = "Store")
  @OneCName("Справочник.Склады")
  @PredefinedRow(name = "Основной", key = "1")
  @PredefinedRow(name = "Southern", attribute = "name", key = "South")
  public static class Store implements Subject {
    @Id public Long id;
    public String name;
    public Grade grade;

    public Store() {}

    public Store(long id, String name, Grade grade) {
      this.id = id;
      this.name = name;
      this.grade = grade;
    }
  }

  @MappedSuperclass
  public static class About {
    @Id public Long id;

    @Any(fetch = FetchType.LAZY)
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "C", entity = Company.class)
    @AnyDiscriminatorValue(discriminator = "B", entity = Bank.class)
    @AnyDiscriminatorValue(discriminator = "P", entity = Person.class)
    @AnyDiscriminatorValue(discriminator = "S", entity = Store.class)
    @Column(name = "subject_type")
    @JoinColumn(name = "subject_id")
    public Subject subject;
  }

  @Entity(name = "Entry")
  @Table(name = "journal_entry")
  public static class Entry extends About {
    @ManyToOne(fetch = FetchType.LAZY)
    public Party party;

    @ManyToOne(fetch = FetchType.LAZY)
    public Store store;

    public LocalDateTime moment;
    public LocalDate booked;

    public Entry() {}

    public Entry(long id, Subject subject, Party party, Store store, String moment) {
      this.id = id;
      this.subject = subject;
      this.party = party;
      this.store = store;
      this.moment = moment == null ? null : LocalDateTime.parse(moment);
      this.booked = moment == null ? null : this.moment.toLocalDate();
    }
  }

  @Entity(name = "Pass")
  public static class Pass extends About {
    public Pass() {}

    public Pass(long id, Subject subject) {
      this.id = id;
      this.subject = subject;
    }
  }

  @Embeddable
  public static class Member {
    @ManyToOne(fetch = FetchType.LAZY)
    public Party party;

    public int seat;

    Member() {}

    Member(Party party, int seat) {
      this.party = party;
      this.seat = seat;
    }
  }

  @Entity(name = "Team")
  public static class Team {
    @Id public Long id;

    @OneCName("Состав")
    @ElementCollection
    public List<Member> members;

    @ManyToMany public Set<Store> stores;
    @ElementCollection public Set<String> labels;

    public Team() {}

    public Team(long id, List<Member> members, Set<Store> stores, Set<String> labels) {
      this.id = id;
      this.members = members;
      this.stores = stores;
      this.labels = labels;
    }
  }

  @Entity(name = "EntryLimit")
  @OneCName("Константа.Предел")
  public static class Limit {
    @Id public long id = 1;

    @Column(name = "amount")
    public int value = 2;
  }
}
