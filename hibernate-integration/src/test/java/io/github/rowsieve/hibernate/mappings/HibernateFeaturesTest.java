package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieveHints;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Versions;
import jakarta.persistence.Access;
import jakarta.persistence.AccessType;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToOne;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.annotations.Any;
import org.hibernate.annotations.AnyDiscriminatorValue;
import org.hibernate.annotations.AnyKeyJavaClass;
import org.hibernate.annotations.DynamicUpdate;
import org.hibernate.annotations.FetchProfile;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.SoftDelete;
import org.hibernate.annotations.TenantId;
import org.hibernate.boot.model.naming.PhysicalNamingStrategySnakeCaseImpl;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.query.KeyedResultList;
import org.hibernate.query.Page;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Rules beside Hibernate's own features. The user owns accounts 1, 3 and 4, and not 2. */
class HibernateFeaturesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);
  private static final String ACCOUNTS = "select allowed a.id from Account a order by 1";

  @Entity(name = "Account")
  @DynamicUpdate
  @SoftDelete
  @FilterDef(name = "large")
  @Filter(name = "large", condition = "balance > 10")
  static class Account {
    @Id Long id;
    long ownerId;
    int balance;
    @TenantId String tenant;
  }

  @Entity(name = "Terms")
  static class Terms {
    @Id Long id;
    @MapsId @OneToOne Contract contract;
    int days;
  }

  @Entity(name = "Contract")
  @Access(AccessType.PROPERTY)
  static class Contract {
    private Long number;
    private long holder;
    private Contract previous;

    @Id
    public Long getId() {
      return number;
    }

    public void setId(Long id) {
      number = id;
    }

    public long getOwnerId() {
      return holder;
    }

    public void setOwnerId(long ownerId) {
      holder = ownerId;
    }

    @ManyToOne
    public Contract getParent() {
      return previous;
    }

    public void setParent(Contract parent) {
      previous = parent;
    }
  }

  @Entity(name = "Remark")
  @FetchProfile(
      name = "withContract",
      fetchOverrides = @FetchProfile.FetchOverride(entity = Remark.class, association = "contract"))
  static class Remark {
    @Id Long id;
    String words;

    @ManyToOne(fetch = FetchType.LAZY)
    Contract contract;

    @Any
    @AnyKeyJavaClass(Long.class)
    @AnyDiscriminatorValue(discriminator = "C", entity = Contract.class)
    @Column(name = "about_type")
    @JoinColumn(name = "about_id")
    Object about;
  }

  private static String tenant = "north";

  public static class Tenants implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return tenant;
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  @RegisterExtension
  static final Database db =
      new Database(
              HibernateFeaturesTest::seed, Account.class, Terms.class, Contract.class, Remark.class)
          .with("hibernate.tenant_identifier_resolver", new Tenants())
          .with("hibernate.physical_naming_strategy", new PhysicalNamingStrategySnakeCaseImpl());

  private static void seed(EntityManager em) {
    Contract previous = null;
    for (long id = 1; id <= 4; id++) {
      Account account = new Account();
      account.id = id;
      account.ownerId = id == 2 ? 2 : 1;
      account.balance = (int) id * 10;
      Contract contract = new Contract();
      contract.setId(id);
      contract.setOwnerId(account.ownerId);
      contract.setParent(previous);
      previous = contract;
      Remark remark = new Remark();
      remark.id = id;
      remark.contract = contract;
      remark.about = contract;
      Stream.of(account, contract, remark).forEach(em::persist);
      if (id <= 2) {
        em.persist(terms(contract));
      }
    }
  }

  private static Terms terms(Contract contract) {
    Terms terms = new Terms();
    terms.id = contract.getId();
    terms.contract = contract;
    return terms;
  }

  @BeforeEach
  void start() {
    db.start(
        Policy.builder()
            .allow("R", Account.class, "ownerId = &Me", Shop.EVERYTHING)
            .allow("R", Contract.class, "ownerId = &Me", Shop.EVERYTHING)
            .allow("R", Terms.class, "contract.ownerId = &Me", Shop.EVERYTHING));
  }

  @AfterEach
  void leaveTenant() {
    tenant = "north";
  }

  @Test
  void theUsersOwnFilterAppliesBesideTheRule() {
    db.run(
        USER,
        em -> {
          em.unwrap(Session.class).enableFilter("large");

          assertThat(Database.query(em, ACCOUNTS)).isEqualTo("3 4");
          denied(() -> Database.query(em, "select id from Account"));
          assertThat(Database.query(em, "select id from Account where id = 1")).isEmpty();
        });
    assertThat(db.rows(USER, ACCOUNTS)).isEqualTo("1 3 4");
  }

  @Test
  void aSoftDeleteIsADeleteAndItsRowIsAbsent() {
    db.run(USER, em -> em.remove(em.find(Account.class, 3L)));
    denied(() -> db.run(USER, em -> em.createQuery("delete from Account").executeUpdate()));
    db.run(
        USER,
        em ->
            em.createQuery("delete from Account where id < 3")
                .setHint(RowSieveHints.NAME, RowSieveHints.ALLOWED)
                .executeUpdate());
    assertThat(db.stored("select id from Account order by 1")).isEqualTo("2 4");

    db.change("delete from Account where id = 2");
    assertThat(db.rows(USER, "select id from Account")).isEqualTo("4");
    db.run(USER, em -> assertThat(em.find(Account.class, 2L)).isNull());
  }

  @Test
  void anotherTenantsRowsAreAbsentAndNotForbidden() {
    tenant = "south";

    assertThat(db.rows(USER, "select id from Account")).isEmpty();
    db.run(
        USER,
        em ->
            assertThat(Stream.of(1L, 2L).map(id -> em.find(Account.class, id)))
                .containsOnlyNulls());
  }

  @Test
  void aDynamicUpdateIsCheckedOnTheWholeRow() {
    db.run(USER, em -> em.find(Account.class, 1L).balance = 11);
    denied(() -> db.run(USER, em -> em.find(Account.class, 1L).ownerId = 2));

    assertThat(db.stored("select ownerId, balance from Account where id = 1")).isEqualTo("1:11");
  }

  @Test
  void keysetPagesHoldOnlyReadableRows() {
    db.run(
        USER,
        em -> {
          Session session = em.unwrap(Session.class);
          String hql = "select allowed a from Account a";
          KeyedResultList<Account> first =
              session
                  .createQuery(hql, Account.class)
                  .getKeyedResultList(
                      Page.first(2).keyedBy(org.hibernate.query.Order.asc(Account.class, "id")));
          KeyedResultList<Account> second =
              session.createQuery(hql, Account.class).getKeyedResultList(first.getNextPage());

          assertThat(first.getResultList())
              .extracting(account -> account.id)
              .containsExactly(1L, 3L);
          assertThat(second.getResultList()).extracting(account -> account.id).containsExactly(4L);
          assertThat(second.isLastPage()).isTrue();
        });
  }

  @Test
  void aFetchProfileAndAnAnyKeepAForbiddenReference() {
    db.run(
        USER,
        em -> {
          em.unwrap(Session.class).enableFetchProfile("withContract");
          Remark remark = em.find(Remark.class, 2L);
          remark.words = "seen";

          assertThat(Hibernate.isInitialized(em.find(Remark.class, 1L).contract)).isTrue();
          assertThat(remark.contract.getId()).isEqualTo(2L);
          denied(remark.contract::getOwnerId);
          denied(((Contract) remark.about)::getOwnerId);
        });
    assertThat(db.stored("select words, contract.id, id(about) from Remark where id = 2"))
        .isEqualTo("seen:2:2");
  }

  @Test
  void anAnyIsFilteredInQueries() {
    String query = " c.ownerId from Remark r join Contract c on id(r.about) = c.id order by r.id";

    assertThat(db.rows(USER, "select allowed" + query)).isEqualTo("1 1 1");
    denied(() -> db.rows(USER, "select" + query));
  }

  @Test
  void aFetchedAnyIsFiltered() {
    assumeTrue(Versions.atLeast("7.4"), "Hibernate cannot fetch an @Any");
    db.run(
        USER,
        em -> {
          for (int pass = 0; pass < 2; pass++) {
            List<Remark> remarks =
                em.createQuery(
                        "select allowed r from Remark r left join fetch r.about order by r.id",
                        Remark.class)
                    .getResultList();
            assertThat(remarks)
                .extracting(remark -> Hibernate.isInitialized(remark.about))
                .containsExactly(true, false, true, true);
            denied(((Contract) remarks.get(1).about)::getOwnerId);
          }
        });
  }

  @Test
  void anEagerSelfReferenceStopsAtAForbiddenRow() {
    db.run(
        USER,
        em -> {
          Contract third = em.find(Contract.class, 4L).getParent();

          assertThat(third.getParent().getId()).isEqualTo(2L);
          denied(third.getParent()::getParent);
        });
  }

  @Test
  void aSharedPrimaryKeyIsReadAndWrittenByItsRule() {
    denied(() -> db.run(USER, em -> em.find(Terms.class, 2L)));
    db.run(USER, em -> em.find(Terms.class, 1L).days = 7);
    db.run(USER, em -> em.persist(terms(em.find(Contract.class, 3L))));
    db.stateless(USER, session -> session.upsert(terms(session.get(Contract.class, 4L))));

    assertThat(db.stored("select id, days from Terms order by 1")).isEqualTo("1:7 2:0 3:0 4:0");
  }
}
