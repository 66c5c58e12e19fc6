package io.github.rowsieve.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.sample.model.Invoice;
import io.github.rowsieve.sample.model.Item;
import io.github.rowsieve.sample.model.MainPartner;
import io.github.rowsieve.sample.model.ManagerPartner;
import io.github.rowsieve.sample.model.Partner;
import io.github.rowsieve.sample.model.Roles;
import io.github.rowsieve.sample.model.UseRls;
import io.github.rowsieve.sample.model.User;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The six practices, with the rules in English and in Russian. */
@ParameterizedClass
@EnumSource(PracticesTest.Language.class)
class PracticesTest {
  enum Language {
    ENGLISH,
    RUSSIAN
  }

  private static final String ITEMS = "select allowed name from Item order by id";
  private static final String PARTNERS = "select allowed name from Partner order by id";
  private static final String INVOICES = "select allowed number from Invoice order by id";
  private static final String SALES = "select allowed number from Sale order by id";

  @Parameter Language language;

  private final Office office = new Office(RussianRoles.policy());

  @AfterEach
  void close() {
    office.close();
  }

  private UserAccess signIn(long user, String role) {
    UserAccess english = office.signIn(user, role);
    return language == Language.ENGLISH
        ? english
        : UserAccess.of(RussianRoles.of(role))
            .with("ТекущийПользователь", user)
            .with("ИспользоватьRLS", english.parameter("UseRLS"));
  }

  private List<String> list(UserAccess access, String hql) {
    return office.call(access, session -> session.createQuery(hql, String.class).getResultList());
  }

  @Test
  void itemsPricedOver500OrFolders() {
    UserAccess buyer = signIn(Office.MANAGER_A, Roles.DEAR_ITEMS);

    assertThat(list(buyer, ITEMS)).containsExactly("Furniture", "Stationery", "Desk");
    assertThatThrownBy(() -> list(buyer, "select name from Item"))
        .isInstanceOf(AccessViolationException.class);
  }

  @Test
  void aRuleOnTheCodeAlone() {
    UserAccess clerk = signIn(Office.MANAGER_A, Roles.HIDDEN_CODES);
    LongFunction<String> open =
        id -> office.call(clerk, session -> session.find(Item.class, id).getName());

    assertThat(list(clerk, ITEMS))
        .containsExactly("Furniture", "Stationery", "Desk", "Chair", "Notebook", "Stapler");
    assertThat(list(clerk, "select allowed code from Item order by id"))
        .containsExactly("F-1", "F-2", "I-1");
    assertThat(open.apply(3)).isEqualTo("Desk");
    assertThatThrownBy(() -> open.apply(4)).isInstanceOf(AccessViolationException.class);
  }

  @Test
  void itemsWhoseLatestPriceIsOver100() {
    assertThat(list(signIn(Office.MANAGER_A, Roles.LATEST_PRICE), ITEMS))
        .containsExactly("Desk", "Chair", "Stapler");
  }

  @Test
  void partnersChosenByAConstant() {
    UserAccess manager = signIn(Office.MANAGER_A, Roles.MAIN_PARTNER);
    assertThat(list(manager, PARTNERS)).containsExactly("Suppliers", "Sample North");
    assertThat(list(manager, INVOICES)).containsExactly("IN-1", "IN-3");
    assertThat(list(manager, SALES)).containsExactly("SA-2");

    office.administer(
        session ->
            session.find(MainPartner.class, 1L).choose(session.getReference(Partner.class, 3L)));
    assertThat(list(manager, PARTNERS)).containsExactly("Suppliers", "Sample South");
    assertThat(list(manager, INVOICES)).containsExactly("IN-2");
    assertThat(list(manager, SALES)).containsExactly("SA-1");
  }

  @Test
  void aManagersOwnPartners() {
    UserAccess managerB = signIn(Office.MANAGER_B, Roles.OWN_PARTNERS);
    assertThat(list(signIn(Office.MANAGER_A, Roles.OWN_PARTNERS), INVOICES))
        .containsExactly("IN-1", "IN-3");
    assertThat(list(managerB, INVOICES)).containsExactly("IN-2");

    office.administer(
        session ->
            session.persist(
                new ManagerPartner(
                    3,
                    session.getReference(User.class, Office.MANAGER_B),
                    session.getReference(Partner.class, 4L))));
    assertThat(list(managerB, INVOICES)).containsExactly("IN-2", "IN-4");
    assertThat(list(managerB, PARTNERS)).containsExactly("Sample South", "Sample West");
  }

  /** The invoices that a user succeeds in changing, as the database shows them afterwards. */
  private List<String> changedBy(long user, Consumer<Invoice> change, String changed) {
    UserAccess access = signIn(user, Roles.EDIT_BAN);
    for (long id = 1; id <= 4; id++) {
      long invoice = id;
      Throwable refusal =
          catchThrowable(
              () ->
                  office.call(
                      access,
                      session -> {
                        change.accept(session.find(Invoice.class, invoice));
                        return true;
                      }));
      assertThat(refusal == null || refusal instanceof AccessViolationException)
          .as("saved or refused: %s", refusal)
          .isTrue();
    }
    return list(access, "select number from Invoice where " + changed + " order by id");
  }

  @Test
  void aUsersOwnEditBanOverridesTheGeneralOne() {
    assertThat(
            changedBy(Office.MANAGER_A, invoice -> invoice.setTotal(BigDecimal.ONE), "total = 1"))
        .containsExactly("IN-2", "IN-3", "IN-4");
    assertThat(
            changedBy(Office.MANAGER_B, invoice -> invoice.setTotal(BigDecimal.TEN), "total = 10"))
        .containsExactly("IN-3", "IN-4");
    assertThat(
            changedBy(
                Office.MANAGER_B,
                invoice -> invoice.setDate(LocalDate.of(2026, 6, 30)),
                "month(date) = 6"))
        .isEmpty();

    office.administer(
        session ->
            session
                .createQuery(
                    "update EditBan b set b.date = date 2026-08-31 where b.user is not null")
                .executeUpdate());
    assertThat(
            changedBy(Office.MANAGER_A, invoice -> invoice.setTotal(BigDecimal.ZERO), "total = 0"))
        .as("a later date of one's own")
        .containsExactly("IN-4");
  }

  @Test
  void aUseRlsSwitch() {
    UserAccess earlier = signIn(Office.MANAGER_A, Roles.SWITCHED);
    office.administer(session -> session.find(UseRls.class, 1L).turn(false));

    assertThat(list(earlier, INVOICES)).containsExactly("IN-1", "IN-3");
    assertThat(list(signIn(Office.MANAGER_A, Roles.SWITCHED), INVOICES))
        .containsExactly("IN-1", "IN-2", "IN-3", "IN-4");
    assertThat(office.lastSql()).singleElement().asString().doesNotContain("where");
  }
}
