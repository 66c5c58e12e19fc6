package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.enhanced.Bookmark;
import io.github.rowsieve.hibernate.enhanced.Dossier;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.persistence.EntityManager;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Bytecode enhancement: lazy attributes, enhanced proxies and inline dirty tracking. The user owns
 * file 1 and not 2.
 */
class EnhancedEntitiesTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @RegisterExtension
  static final Database db =
      new Database(EnhancedEntitiesTest::seed, Dossier.class, Bookmark.class);

  private static void seed(EntityManager em) {
    Bookmark all = new Bookmark(3, null);
    for (long id = 1; id <= 2; id++) {
      Dossier dossier = new Dossier(id, id, "body " + id);
      em.persist(dossier);
      em.persist(new Bookmark(id, dossier));
      all.getRelated().add(dossier);
    }
    em.persist(all);
  }

  @BeforeEach
  void start() {
    assertThat(Dossier.class).isAssignableTo(PersistentAttributeInterceptable.class);
    db.start(
        Policy.builder()
            .allow("R", Dossier.class, Shop.EVERYTHING)
            .restrictField("R", Dossier.class, "body", "owner = &Me"));
  }

  @Test
  void aLazyAttributeCountsForTheObjectAndLoadsForItsOwner() {
    db.run(
        USER,
        em -> {
          Dossier own = em.find(Dossier.class, 1L);

          assertThat(Hibernate.isPropertyInitialized(own, "body")).isFalse();
          assertThat(own.getBody()).isEqualTo("body 1");
          assertThat(Database.query(em, "select allowed d.id from Dossier d order by 1"))
              .isEqualTo("1 2");
          assertThat(
                  em.createQuery("select allowed d from Dossier d", Dossier.class).getResultList())
              .containsExactly(own);
          denied(() -> em.find(Dossier.class, 2L));
        });
  }

  @Test
  void anOwnerThatIsLoadedAfterABlockDoesNotLeadToItsRow() {
    db.run(
        USER,
        em -> {
          RowSieve.runPrivileged(() -> em.find(Dossier.class, 2L).getBody());
          Bookmark bookmark = em.find(Bookmark.class, 2L);

          denied(bookmark.getDossier()::getBody);
          denied(bookmark.getPinned()::getBody);
          bookmark.setLabel("saved");
        });

    assertThat(db.stored("select label, dossier.id, pinned.id from Bookmark where id = 2"))
        .isEqualTo("saved:2:2");
  }

  @Test
  void aLazyAttributeOfAForbiddenRowDoesNotLoadAfterABlock() {
    db.run(USER, em -> denied(RowSieve.callPrivileged(() -> em.find(Dossier.class, 2L))::getBody));
  }

  @Test
  void aReferenceToAForbiddenRowKeepsItsIdThrowsWhenReadAndSurvivesSavingItsOwner() {
    db.run(
        USER,
        em -> {
          Bookmark bookmark = em.find(Bookmark.class, 2L);
          bookmark.setLabel("seen");

          assertThat(bookmark.getDossier().getId()).isEqualTo(2L);
          denied(bookmark.getDossier()::getOwner);
          denied(bookmark.getDossier()::getOwner);
          denied(bookmark.getDossier()::getBody);
          assertThat(em.find(Bookmark.class, 1L).getDossier().getBody()).isEqualTo("body 1");
        });
    assertThat(db.stored("select label, dossier.id from Bookmark where id = 2"))
        .isEqualTo("seen:2");
  }

  @Test
  void anEagerReferenceDoesTheSame() {
    db.run(
        USER,
        em -> {
          Bookmark bookmark = em.find(Bookmark.class, 2L);

          assertThat(bookmark.getPinned().getId()).isEqualTo(2L);
          denied(bookmark.getPinned()::getOwner);
        });
  }

  @Test
  void writesAreCheckedAlsoThroughAnUnloadedReference() {
    denied(() -> db.run(USER, em -> em.getReference(Dossier.class, 2L).setBody("forged")));
    denied(() -> db.run(USER, em -> em.remove(em.getReference(Dossier.class, 2L))));
    denied(
        () ->
            db.run(
                USER,
                em -> RowSieve.callPrivileged(() -> em.find(Dossier.class, 2L)).setBody("forged")));
    db.run(USER, em -> em.getReference(Dossier.class, 1L).setBody("mine"));
    assertThat(db.stored("select body from Dossier order by id")).isEqualTo("mine body 2");

    db.run(USER, em -> RowSieve.runPrivileged(() -> em.find(Dossier.class, 2L).setBody("posted")));
    assertThat(db.stored("select body from Dossier order by id")).isEqualTo("mine posted");
  }

  @Test
  void aLazyCollectionIsFilteredAndKeepsItsHiddenElements() {
    db.run(
        USER,
        em -> {
          Set<Dossier> related = em.find(Bookmark.class, 3L).getRelated();
          assertThat(related).extracting(Dossier::getId).containsExactly(1L);
          related.clear();
        });
    db.run(
        USER,
        em ->
            em.find(Bookmark.class, 3L)
                .setRelated(new HashSet<>(Set.of(em.find(Dossier.class, 1L)))));

    assertThat(db.stored("select d.id from Bookmark b join b.related d order by 1"))
        .isEqualTo("1 2");
  }
}
