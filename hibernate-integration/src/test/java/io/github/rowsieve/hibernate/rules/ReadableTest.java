package io.github.rowsieve.hibernate.rules;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Journal;
import io.github.rowsieve.hibernate.support.Journal.Bank;
import io.github.rowsieve.hibernate.support.Journal.Company;
import io.github.rowsieve.hibernate.support.Journal.Entry;
import io.github.rowsieve.hibernate.support.Journal.Party;
import io.github.rowsieve.hibernate.support.Journal.Pass;
import io.github.rowsieve.hibernate.support.Journal.Person;
import io.github.rowsieve.hibernate.support.Journal.Store;
import jakarta.persistence.EntityManager;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** READABLE, which asks the user's own rules about a referenced object. */
class ReadableTest {
  @RegisterExtension static final Database db = Journal.database();

  private static final String ENTRIES = "select allowed id from Entry order by 1";

  private static Policy.Builder stores(String entryRule) {
    return Policy.builder()
        .allow("Clerk", Entry.class, entryRule)
        .allow("North", Store.class, "name = \"North\"")
        .allow("Chosen", Store.class, "#If &All #Then TRUE #Else Ref = &Store #EndIf")
        .allow(
            "Passes",
            Store.class,
            "S FROM S LEFT JOIN Pass P ON P.subject = S.Ref WHERE P.id IS NULL");
  }

  @Test
  void followsWhicheverRolesTheUserHas() {
    db.start(stores("READABLE(store)"));

    assertThat(db.rows(UserAccess.of("Clerk"), ENTRIES)).isEmpty();
    assertThat(db.rows(UserAccess.of("Clerk", "North"), ENTRIES)).isEqualTo("1 3");
    assertThat(db.rows(UserAccess.of("Clerk", "Passes"), ENTRIES)).isEqualTo("2 5");
    assertThat(db.rows(UserAccess.of("Clerk", "North", "Passes"), ENTRIES)).isEqualTo("1 2 3 5");
    UserAccess chosen = UserAccess.of("Clerk", "Chosen").with("Store", 2L);
    assertThat(db.rows(chosen.with("All", false), ENTRIES)).isEqualTo("2 5");
    assertThat(db.rows(chosen.with("All", true), ENTRIES)).isEqualTo("1 2 3 5");
  }

  @Test
  void isFalseForAnEmptyReferenceAndMayStandTwice() {
    db.start(stores("NOT ЧтениеРазрешено(store) AND NOT READABLE(CAST(subject AS Store))"));

    assertThat(db.rows(UserAccess.of("Clerk", "North"), ENTRIES)).isEqualTo("4 5 6");
  }

  @Test
  void needsEveryFieldOfTheObject() {
    db.start(
        stores("READABLE(store)")
            .allow("Clerk", Store.class)
            .restrictField("Clerk", Store.class, "grade", "id = 2"));

    assertThat(db.rows(UserAccess.of("Clerk"), ENTRIES)).isEqualTo("2 5");
  }

  @Test
  void reachesThroughCompositesHierarchiesAndOtherReadables() {
    db.start(
        stores("READABLE(subject)")
            .allow("Clerk", Company.class)
            .allow("Clerk", Bank.class, "taxCode = \"none\"")
            .allow("Other", Party.class)
            .allow(
                "Clerk",
                Pass.class,
                "TRUE IN (SELECT TRUE FROM Entry E WHERE E.id = Pass.id AND READABLE(E.Ref) AND READABLE(E.party))"));

    UserAccess user = UserAccess.of("Clerk", "North");
    assertThat(db.rows(user, ENTRIES)).isEqualTo("1 2");
    assertThat(db.rows(user, "select allowed id from Pass")).isEqualTo("1");
    assertThat(db.rows(UserAccess.of("Clerk", "Other"), ENTRIES)).isEqualTo("1 3 6");
  }

  @Test
  void checksWritesAndMayAskAboutTheRowItself() {
    db.start(
        stores("").allow("Clerk", Entry.class, "READABLE(store) AND READABLE(Ref)", Right.UPDATE));
    UserAccess user = UserAccess.of("Clerk", "North");

    db.run(user, em -> em.find(Entry.class, 1L).booked = null);
    denied(
        () ->
            db.run(user, em -> em.find(Entry.class, 3L).store = em.getReference(Store.class, 2L)));

    assertThat(db.stored("select id from Entry where store.id = 1 and booked is null"))
        .isEqualTo("1");
    assertThat(db.stored("select store.id from Entry where id = 3")).isEqualTo("1");
  }

  @Test
  void aCachedResultEndsWhenATableBehindTheOtherRuleChanges() {
    db.start(stores("READABLE(store)"), Database.CACHES);
    UserAccess user = UserAccess.of("Clerk", "Passes");
    Function<EntityManager, String> cached =
        em ->
            Database.text(
                em.createQuery(ENTRIES).setHint("org.hibernate.cacheable", true).getResultList());

    assertThat(db.call(user, cached)).isEqualTo("2 5");
    db.run(user, em -> em.persist(new Pass(9, em.getReference(Store.class, 2L))));

    assertThat(db.call(user, cached)).isEmpty();
  }

  @Test
  void aCycleStopsStartUp() {
    Policy.Builder policy =
        Policy.builder()
            .allow("A", Entry.class, "READABLE(party)")
            .allow("B", Person.class, "TRUE IN (SELECT TRUE FROM Entry E WHERE READABLE(E.Ref))");

    assertThat(db.startupError(policy)).contains("cycle: Entry -> Party -> Entry");
  }

  @Test
  void aCycleAmongTooManyBranchesToTryIsFoundWhenItIsChosen() {
    String branches =
        IntStream.range(0, 10)
            .mapToObj(i -> " #If &N = \"" + i + "\" #Then AND TRUE #EndIf")
            .collect(Collectors.joining());
    db.start(
        Policy.builder()
            .allow(
                "A",
                Entry.class,
                "#If &N = \"x\" #Then READABLE(Ref) #Else id = 1 #EndIf" + branches));

    assertThat(db.rows(UserAccess.of("A").with("N", "1"), ENTRIES)).isEqualTo("1");
    assertThatThrownBy(() -> db.rows(UserAccess.of("A").with("N", "x"), ENTRIES))
        .isInstanceOf(RuleException.class)
        .hasMessageContaining("cycle");
  }
}
