package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.annotations.Right.READ;
import static io.github.rowsieve.hibernate.RowSieveSettings.ACCESS_LISTENER;
import static io.github.rowsieve.hibernate.support.Shop.ADMIN;
import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Shop.Invoice;
import io.github.rowsieve.hibernate.support.Shop.Manager;
import io.github.rowsieve.hibernate.support.Shop.Partner;
import io.github.rowsieve.hibernate.support.Shop.Payment;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What an audit log is told. */
class AccessListenerTest implements AccessListener {
  @RegisterExtension static final Database db = Shop.database();

  private final List<String> events = new ArrayList<>();
  private Runnable onEvent = () -> {};

  @Override
  public void denied(AccessViolationException violation, UserAccess access) {
    events.add(
        violation.right().map(Right::name).orElse("-")
            + " "
            + violation.entity().map(Class::getSimpleName).orElse("-")
            + " "
            + roles(access));
    onEvent.run();
  }

  @Override
  public void privilegedEntry(String origin, UserAccess access) {
    events.add(origin.substring(origin.lastIndexOf('.') + 1) + " " + roles(access));
    onEvent.run();
  }

  private static Object roles(UserAccess access) {
    return access == null ? "nobody" : access.roles();
  }

  @BeforeEach
  void start() {
    db.start(ownPartners(), ACCESS_LISTENER, this);
  }

  @Test
  void eachDenialIsToldOnce() {
    Database.denied(() -> db.run(ANN, em -> em.find(Partner.class, 2L)));
    Database.denied(() -> db.rows(ANN, "from Partner"));
    Database.denied(() -> db.rows(null, "from Partner"));
    Database.denied(() -> db.run(ANN, em -> em.find(Partner.class, 1L).manager = null));
    Database.denied(() -> db.run(ANN, em -> em.createQuery("delete from Partner").executeUpdate()));
    Database.denied(() -> db.run(ANN, em -> em.createNativeQuery("select 1").getResultList()));
    Database.denied(() -> db.run(null, em -> RowSieve.enablePrivileged(em, ANN)));
    Database.denied(() -> RowSieve.runInSafeMode(() -> RowSieve.runAs(ADMIN, () -> {})));
    assertThat(events)
        .containsExactly(
            "READ Partner [Manager]",
            "READ Partner [Manager]",
            "READ Partner nobody",
            "UPDATE Partner [Manager]",
            "READ Partner [Manager]",
            "- - [Manager]",
            "- - [Manager]",
            "- - nobody");
  }

  @Test
  void withNoSessionOpenTheProviderTellsWhoAsksForPrivilege() {
    db.factory().close();
    db.start(
        ownPartners(),
        ACCESS_LISTENER,
        this,
        RowSieveSettings.ACCESS_PROVIDER,
        (AccessProvider) factory -> ANN);

    RowSieve.runPrivileged(() -> {});

    assertThat(events).singleElement().asString().endsWith(" [Manager]");
  }

  @Test
  void aReferenceThatIsMerelyLeftUnreadIsNoDenial() {
    db.stateless(
        ANN,
        session -> session.createQuery("select allowed p from Payment p", Payment.class).list());
    db.run(
        ANN,
        em -> {
          Database.query(em, "select allowed p from Payment p");
          Database.query(em, "select allowed p from Payment p");
          assertThat(RowSieve.can(em, READ, Partner.class, 2L)).isFalse();
          assertThat(events).isEmpty();
          Database.denied(em.find(Invoice.class, 20L).partner::getName);
        });
    assertThat(events).containsExactly("READ Partner [Manager]");
  }

  @Test
  void entriesAreToldWithTheirCallerUnlessTheyChangeNothing() {
    RowSieve.runPrivileged(() -> RowSieve.runPrivileged(() -> {}));
    RowSieve.runInSafeMode(() -> RowSieve.runPrivileged(() -> {}));
    db.run(ANN, AccessListenerTest::enter);
    db.run(null, AccessListenerTest::enablePrivileged);
    db.factory().close();
    RowSieve.runPrivileged(() -> {});
    assertThat(events)
        .containsExactly(
            "entriesAreToldWithTheirCallerUnlessTheyChangeNothing nobody",
            "enter [Manager]",
            "enablePrivileged [Admin]");
  }

  private static void enter(EntityManager unused) {
    RowSieve.privileged().close();
  }

  private static void enablePrivileged(EntityManager em) {
    RowSieve.enablePrivileged(em, ADMIN);
  }

  @Test
  void aListenerWritesItsLogThroughASessionOfItsOwn() {
    db.start(
        ownPartners().allow("Manager", Manager.class),
        ACCESS_LISTENER,
        List.of(
            new AccessListener() {
              @Override
              public void denied(AccessViolationException violation, UserAccess access) {
                RowSieve.runPrivileged(
                    () -> db.run(null, em -> em.persist(new Manager(9, "logged"))));
              }
            }));
    Database.denied(() -> db.run(ANN, em -> em.find(Partner.class, 1L).manager = null));
    assertThat(db.stored("select name from Manager where id = 9")).isEqualTo("logged");
    assertThat(db.stored("select manager.id from Partner where id = 1")).isEqualTo("1");
    assertThat(events).as("it is not told of itself, nor are others").isEmpty();
  }

  @Test
  void aFailingListenerLetsNothingThrough() {
    onEvent =
        () -> {
          throw new IllegalStateException("log is full");
        };
    Throwable denial = catchThrowable(() -> db.rows(ANN, "from Partner"));
    assertThat(denial).isInstanceOf(AccessViolationException.class);
    assertThat(denial.getSuppressed()[0]).hasMessage("log is full");
    assertThatThrownBy(() -> RowSieve.runPrivileged(() -> events.add("ran")))
        .hasMessage("log is full");
    assertThat(events).doesNotContain("ran");
    assertThat(RowSieve.isPrivileged()).isFalse();
  }
}
