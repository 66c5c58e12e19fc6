package io.github.rowsieve.junit;

import static io.github.rowsieve.junit.AccessAssertions.assertAllowed;
import static io.github.rowsieve.junit.AccessAssertions.assertDenied;
import static io.github.rowsieve.junit.AccessAssertions.assertForbidden;
import static io.github.rowsieve.junit.AccessAssertions.assertMasked;
import static io.github.rowsieve.junit.AccessAssertions.assertReadOnly;
import static io.github.rowsieve.junit.AccessAssertions.assertVisible;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Allow;
import io.github.rowsieve.annotations.MaskedField;
import io.github.rowsieve.annotations.ReadOnlyField;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@WithAccess(roles = "Owner", parameters = "Me = 7")
class AccessAssertionsTest {
  private static final EntityManagerFactory FACTORY =
      new PersistenceConfiguration("test")
          .managedClass(Memo.class)
          .property(PersistenceConfiguration.JDBC_URL, "jdbc:h2:mem:memos")
          .property("hibernate.hbm2ddl.auto", "create")
          .createEntityManagerFactory();

  private final EntityManager em = FACTORY.createEntityManager();

  @Entity(name = "Memo")
  @Allow(roles = "Owner", rule = "owner = &Me")
  @Allow(
      roles = "Editor",
      rights = {Right.READ, Right.UPDATE})
  static class Memo {
    @Id long id;

    @ReadOnlyField(roles = "Editor", unless = "id = 1")
    long owner;

    @MaskedField(roles = "Editor", unless = "id = 1")
    String body;
  }

  @BeforeAll
  static void fill() {
    RowSieve.runPrivileged(
        () ->
            FACTORY.runInTransaction(
                session ->
                    session
                        .createQuery("insert into Memo (id, owner) values (1, 7), (2, 8)")
                        .executeUpdate()));
  }

  @AfterEach
  void closeSession() {
    em.close();
  }

  @AfterAll
  static void close() {
    FACTORY.close();
  }

  @Test
  void trueStatementsPass() {
    assertVisible(em, Memo.class, 1);
    assertAllowed(em, Right.READ, Memo.class, 1L);
    assertForbidden(em, Right.UPDATE, Memo.class, 1L);
    assertThat(
            assertDenied(
                    () ->
                        FACTORY.runInTransaction(session -> session.find(Memo.class, 1L).owner = 9))
                .right())
        .contains(Right.UPDATE);
  }

  @Test
  @WithAccess(roles = "Editor")
  void masksAndReadOnlyFieldsAreAsserted() {
    assertMasked(em, Memo.class, 2L, "body");
    assertReadOnly(em, Memo.class, 2L, "owner");
    assertAllowed(em, Right.READ, Memo.class, 1L, "body");
    assertAllowed(em, Right.UPDATE, Memo.class, 1L, "body", "owner");
    assertThatThrownBy(() -> assertMasked(em, Memo.class, 1L, "body"))
        .hasMessageContaining("with body masked");
    assertThatThrownBy(() -> assertMasked(em, Memo.class, 3L, "body"))
        .hasMessageContaining("to be readable");
    assertThatThrownBy(() -> assertReadOnly(em, Memo.class, 1L, "owner"))
        .hasMessageContaining("except for owner");
    assertThatThrownBy(() -> assertAllowed(em, Right.UPDATE, Memo.class, 2L, "owner"))
        .hasMessageContaining("id = 1");
  }

  @Test
  void aFailureExplainsItself() {
    assertThatThrownBy(() -> assertVisible(em, Memo.class, 1, 2))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(
            "but [1] are", "READ on Memo 2 for roles [Owner]: forbidden", "Stored: owner = 8");
    assertThatThrownBy(() -> assertVisible(em, Memo.class))
        .hasMessageContaining("READ on Memo 1 for roles [Owner]: allowed");
    assertThatThrownBy(() -> assertAllowed(em, Right.READ, Memo.class, 2))
        .hasMessageContaining("false       owner = &Me");
    assertThatThrownBy(() -> assertForbidden(em, Right.READ, Memo.class, 1))
        .hasMessageContaining("true        owner = &Me");
    assertThatThrownBy(() -> assertForbidden(em, Right.READ, Memo.class, 3))
        .hasMessageContaining("no such row");
    assertThatThrownBy(() -> assertDenied(() -> {})).hasMessageContaining("the work was done");
    assertThatThrownBy(() -> assertDenied(() -> em.createQuery("nonsense")))
        .hasMessageContaining("but got");
  }

  @ParameterizedTest
  @ValueSource(ints = 2)
  @WithAccess(
      roles = "Owner",
      parameters = {"Me = 8", "All = [1.5, 'it''s, so', null, true, 2026-01-31]"})
  void aMethodsAccessWins(int id) {
    assertVisible(em, Memo.class, id);
    assertThat(RowSieve.access(em).orElseThrow().parameter("All"))
        .isEqualTo(
            Arrays.asList(
                new BigDecimal("1.5"), "it's, so", null, true, LocalDate.of(2026, 1, 31)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Me", "Me = seven", "Me = 2026-13-01", "Me = 'open", "1 = 1", "Me ="})
  void anUnreadableParameterIsNamed(String text) {
    assertThatThrownBy(() -> ParameterText.addTo(UserAccess.of(), text))
        .hasMessageContaining("cannot read the parameter \"" + text);
  }

  @Test
  void anAssertionWithNoUserOrUnderPrivilegeIsAMistake() {
    assertThatThrownBy(
            () -> RowSieve.runPrivileged(() -> assertAllowed(em, Right.READ, Memo.class, 2L)))
        .hasMessageContaining("privileged block");
    assertThatThrownBy(
            () ->
                CompletableFuture.runAsync(
                        () ->
                            FACTORY.runInTransaction(
                                session -> assertForbidden(session, Right.READ, Memo.class, 2L)),
                        task -> new Thread(task).start())
                    .join())
        .hasMessageContaining("no access");
  }

  @Nested
  class Inside {
    @Test
    void theEnclosingClassesAccessHolds() {
      assertVisible(em, Memo.class, 1L);
    }
  }
}
