package io.github.rowsieve.hibernate.masks;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.AttributeConverter;
import jakarta.persistence.Convert;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Lob;
import java.io.Serializable;
import java.sql.Clob;
import java.util.List;
import org.hibernate.ReplicationMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.DiscriminatorFormula;
import org.hibernate.annotations.Filter;
import org.hibernate.annotations.FilterDef;
import org.hibernate.annotations.Formula;
import org.hibernate.annotations.ParamDef;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Mappings and sequences in which a masked value is not simply a null that was loaded. */
class MaskedEdgesTest {
  private static final UserAccess USER = UserAccess.of("User");
  private static final UserAccess ADMIN = UserAccess.of("Admin");

  public static class NeverNull implements AttributeConverter<StringBuilder, String> {
    @Override
    public String convertToDatabaseColumn(StringBuilder text) {
      return text.toString();
    }

    @Override
    public StringBuilder convertToEntityAttribute(String text) {
      return new StringBuilder(text == null ? "" : text);
    }
  }

  static class WithNoEquals implements Serializable {
    private static final long serialVersionUID = 1;
    int number;
  }

  @Entity(name = "EdgeCard")
  @FilterDef(name = "byLanguage", parameters = @ParamDef(name = "pattern", type = String.class))
  @Filter(
      name = "byLanguage",
      condition = "language like :pattern",
      deduceAliasInjectionPoints = false)
  static class Card {
    @Id long id = 1;
    String name = "a";
    String secret = "s";
    String language = "l";
    WithNoEquals extra = new WithNoEquals();
    @Lob Clob essay;

    @Convert(converter = NeverNull.class)
    StringBuilder remark = new StringBuilder("r");

    @Formula("upper({alias}.language)")
    String shouted;
  }

  @Entity(name = "EdgeParty")
  @DiscriminatorFormula("case when salary is null then 'EdgeParty' else 'EdgeEmployee' end")
  static class Party {
    @Id long id;
    Integer salary;
    String language;

    @Formula("upper(language)")
    String shouted;
  }

  @Entity(name = "EdgeEmployee")
  static class Employee extends Party {}

  @RegisterExtension
  static final Database db =
      new Database(em -> em.persist(new Card()), Card.class, Party.class, Employee.class);

  private static Policy.Builder policy(Class<?> entity) {
    return Policy.builder().fullRights("Admin").allow("User", entity, Shop.EVERYTHING);
  }

  private static Policy.Builder masking(Class<?> entity, String field) {
    return policy(entity).maskField("User", entity, field, "");
  }

  private static void assertStored(String nameAndSecret) {
    assertThat(db.stored("select name, secret from EdgeCard order by id")).isEqualTo(nameAndSecret);
  }

  @Test
  void aMappingThatWouldShowOrLoseTheValueStopsStartUp() {
    assertThat(db.startupError(masking(Card.class, "remark"))).contains("turns null into a value");
    assertThat(db.startupError(masking(Party.class, "salary")))
        .contains("the discriminator needs its column");
    assertThat(db.startupError(masking(Party.class, "language"))).contains("Write {alias}.");
  }

  @Test
  void aColumnWithNoAliasIsRefusedAndOneWithAnAliasIsMasked() {
    db.start(masking(Card.class, "language"));
    assertThat(db.rows(USER, "select shouted from EdgeCard")).isEqualTo("null");
    for (String text :
        List.of(
            "function('upper(language)||upper' as String, '')",
            "column(c.'id||language' as String)")) {
      denied(() -> db.rows(USER, "select " + text + " from EdgeCard c"))
          .contains("no mask can be put there");
    }
    assertThat(db.rows(USER, "select column(c.language as String) from EdgeCard c"))
        .isEqualTo("null");
    denied(
            () ->
                db.run(
                    USER,
                    em -> {
                      em.unwrap(Session.class)
                          .enableFilter("byLanguage")
                          .setParameter("pattern", "l%");
                      em.createQuery("select id from EdgeCard").getResultList();
                    }))
        .contains("no mask can be put there");
  }

  @Test
  void aFoldedMaskStandsInAnyAggregate() {
    db.start(masking(Card.class, "secret"));
    assertThat(
            db.rows(USER, "select name from EdgeCard group by name having every(secret is null)"))
        .isEqualTo("a");
  }

  @Test
  @SuppressWarnings({"deprecation", "removal"})
  void aReplicatedCopyKeepsTheValueInLaterFlushes() {
    db.start(masking(Card.class, "secret"));
    Card form = new Card();
    form.secret = null;
    db.run(
        USER,
        em -> {
          em.unwrap(Session.class).replicate(form, ReplicationMode.OVERWRITE);
          em.flush();
          form.name = "b";
        });
    assertStored("b:s");
  }

  @Test
  void aValueThatWasSetInReadOnlyModeIsNotWritten() {
    db.start(masking(Card.class, "secret"));
    db.run(
        USER,
        em -> {
          Card card = em.find(Card.class, 1L);
          em.unwrap(Session.class).setReadOnly(card, true);
          card.secret = "mine";
          em.unwrap(Session.class).setReadOnly(card, false);
          card.name = "b";
        });
    assertStored("b:s");
  }

  @Test
  void anInsertedObjectKeepsWhatAnotherHasStoredSince() {
    db.start(masking(Card.class, "secret"));
    try (Session session = db.factory().unwrap(SessionFactory.class).openSession()) {
      RowSieve.enable(session, USER);
      Card card = new Card();
      card.id = 2;
      card.secret = null;
      session.inTransaction(transaction -> session.persist(card));
      db.change("update EdgeCard set secret = 'filled' where id = 2");
      session.inTransaction(transaction -> card.name = "b");
    }
    assertStored("a:s b:filled");
  }

  @Test
  void aCopyKeepsItsMaskAfterARefusedWrite() {
    db.start(masking(Card.class, "secret"));
    Card copy = db.call(USER, em -> em.find(Card.class, 1L));
    copy.secret = "mine";
    denied(() -> db.run(USER, em -> em.merge(copy)));
    copy.secret = null;
    db.run(ADMIN, em -> em.merge(copy));
    assertStored("a:s");
    copy.secret = "new";
    db.run(ADMIN, em -> em.merge(copy));
    copy.secret = null;
    db.run(ADMIN, em -> em.merge(copy));
    assertStored("a:null");
  }

  @Test
  void aReadOnlyValueIsComparedByItsContents() {
    db.start(policy(Card.class).readOnlyField("User", Card.class, "extra", ""));
    db.run(USER, em -> em.find(Card.class, 1L).name = "b");
    denied(() -> db.run(USER, em -> em.find(Card.class, 1L).extra.number++));
    assertStored("b:s");
    assertThat(db.startupError(policy(Card.class).readOnlyField("User", Card.class, "essay", "")))
        .contains("essay");
  }
}
