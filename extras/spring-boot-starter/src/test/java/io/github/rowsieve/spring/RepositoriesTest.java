package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.spring.shop.Billing;
import io.github.rowsieve.spring.shop.Invoice;
import io.github.rowsieve.spring.shop.Invoices;
import io.github.rowsieve.spring.shop.Plugins;
import io.github.rowsieve.spring.shop.ShopApplication;
import jakarta.persistence.EntityManagerFactory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.jpa.domain.Specification;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;

/** Spring Data's kinds of query, and annotated beans. */
class RepositoriesTest {
  private static final Pageable FIRST_TWO = PageRequest.of(0, 2, Sort.by("id"));
  private static final Specification<Invoice> OPEN =
      (root, query, criteria) -> criteria.equal(root.get("status"), "open");

  private static ConfigurableApplicationContext context;
  private static Invoices invoices;

  @BeforeAll
  static void start() {
    context = ShopApplication.builder().web(WebApplicationType.NONE).run();
    invoices = context.getBean(Invoices.class);
  }

  @AfterAll
  static void stop() {
    context.close();
    SecurityContextHolder.clearContext();
  }

  @BeforeEach
  void reset() {
    ShopApplication.resetData(context);
    signIn("a", "ROLE_Manager", "SCOPE_read", "ROLE_USER");
  }

  static void signIn(String user, String... authorities) {
    SecurityContextHolder.getContext()
        .setAuthentication(new TestingAuthenticationToken(user, "", authorities));
  }

  private static void denied(ThrowingCallable action) {
    assertThatThrownBy(action)
        .isInstanceOf(AccessDeniedException.class)
        .hasCauseInstanceOf(AccessViolationException.class);
  }

  private static String text(Page<Invoice> page) {
    return page.map(invoice -> invoice.id).getContent() + " of " + page.getTotalElements();
  }

  private static List<String> pages() {
    return Stream.<Page<Invoice>>of(
            invoices.findAll(FIRST_TWO),
            invoices.findByStatus("open", FIRST_TWO),
            invoices.after(0, FIRST_TWO),
            invoices.findAll(OPEN, FIRST_TWO),
            invoices.findBy(OPEN, query -> query.page(FIRST_TWO)))
        .map(RepositoriesTest::text)
        .toList();
  }

  @Test
  void everyKindOfPageHasAMatchingCount() {
    assertThat(pages()).containsOnly("[1, 3] of 3");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCountTakesTheHintOrKeywordOfItsPage(boolean inTransaction) {
    Runnable pages =
        () ->
            assertThat(
                    Stream.of(
                            invoices.findHintedByStatus("open", FIRST_TWO),
                            invoices.hinted(FIRST_TWO),
                            invoices.byKeyword("open", FIRST_TWO),
                            invoices.distinctByKeyword(FIRST_TWO))
                        .map(RepositoriesTest::text))
                .containsOnly("[1, 3] of 3");
    if (inTransaction) {
      context.getBean(TransactionTemplate.class).executeWithoutResult(status -> pages.run());
    } else {
      pages.run();
    }
  }

  @Test
  void theKeywordWorksWithProjectionsAndSorting() {
    Page<Invoices.StatusOnly> statuses = invoices.statusesByKeyword(FIRST_TWO);
    assertThat(statuses).extracting(Invoices.StatusOnly::getStatus).containsExactly("open", "open");
    assertThat(statuses.getTotalElements()).isEqualTo(3);
    assertThat(invoices.amountsByKeyword(1, Sort.by("total").descending()))
        .containsExactly(new Invoices.Amount(5L, 1500), new Invoices.Amount(3L, 900));
  }

  @Test
  void theCountMatchesUnderAFieldRuleToo() {
    signIn("c", "Auditor");
    assertThat(pages()).containsOnly("[1, 2] of 3");
    assertThat(invoices.findByIdGreaterThan(0, FIRST_TWO, Invoices.Amount.class).getTotalElements())
        .isEqualTo(3);
    assertThat(
            invoices
                .findByIdGreaterThan(0, FIRST_TWO, Invoices.StatusOnly.class)
                .getTotalElements())
        .isEqualTo(6);
  }

  @Test
  void projectionsHoldOnlyAllowedRows() {
    assertThat(invoices.findByIdGreaterThan(1, FIRST_TWO, Invoices.Amount.class))
        .containsExactly(new Invoices.Amount(3L, 900), new Invoices.Amount(5L, 1500));
    assertThat(invoices.findByIdGreaterThan(4, FIRST_TWO, Invoices.StatusOnly.class))
        .extracting(Invoices.StatusOnly::getStatus)
        .containsExactly("open");
  }

  @Test
  void aMethodsAnnotationWinsOverItsRepositorys() {
    denied(() -> invoices.exactTotal("open"));
    assertThat(invoices.countByStatus("open")).isEqualTo(5);
    signIn("b", "ROLE_Manager");
    assertThat(invoices.exactTotal("paid")).isEqualTo(1800);
  }

  @Test
  void objectReadsAndWritesAreChecked() {
    assertThat(invoices.findById(99L)).isEmpty();
    assertThat(invoices.existsById(2L)).isFalse();
    denied(() -> invoices.findById(2L));
    denied(() -> invoices.deleteById(2L));
    denied(() -> invoices.countInSql());
    denied(() -> context.getBean(Billing.class).handOver(1, 2));
    Invoice own = invoices.findById(1L).orElseThrow();
    own.status = "paid";
    invoices.save(own);
    invoices.deleteById(3L);
    assertThat(invoices.countByStatus("open")).isEqualTo(3);
  }

  @Test
  void modifyingQueriesFollowTheMode() {
    denied(() -> invoices.markAll("sent"));
    assertThat(invoices.markMine("sent")).isEqualTo(3);
    assertThat(invoices.countByStatus("sent")).isEqualTo(3);
  }

  @Test
  void beansRunInTheirScopes() {
    Billing billing = context.getBean(Billing.class);
    billing.close(2);
    assertThat(invoices.countByStatus("closed")).isEqualTo(1);
    assertThat(context.getBean(Plugins.class).run(() -> invoices.countByStatus("open")))
        .isEqualTo(3);
    assertThat(billing.countWithNoTransaction()).isEqualTo(3);
  }

  @Test
  void anotherThreadHasNoAccessUntilItIsHandedOne() {
    UserAccess access =
        RowSieve.currentAccess(context.getBean(EntityManagerFactory.class)).orElseThrow();
    CompletableFuture.runAsync(
            () -> {
              denied(invoices::count);
              assertThat(RowSieve.<Long>callAs(access, invoices::count)).isEqualTo(3);
            },
            task -> new Thread(task).start())
        .join();
  }
}
