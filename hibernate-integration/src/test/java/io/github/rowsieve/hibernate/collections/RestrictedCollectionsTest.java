package io.github.rowsieve.hibernate.collections;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.OneToMany;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.hibernate.annotations.SQLJoinTableRestriction;
import org.hibernate.annotations.SQLRestriction;
import org.hibernate.annotations.SoftDelete;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Collections whose mapping leaves some stored elements out. */
class RestrictedCollectionsTest {
  private static final UserAccess READER = UserAccess.of("Reader");

  @RegisterExtension
  static Database db =
      new Database(
          RestrictedCollectionsTest::seed, Club.class, Player.class, Guest.class, Locker.class);

  /**
   * In each collection, club 1 has element 1, club 2 has lost element 2, club 3 has both 3 and a
   * lost 4, and club 4 never had any.
   */
  private static void seed(EntityManager em) {
    List<Club> clubs = LongStream.rangeClosed(1, 4).mapToObj(Club::new).toList();
    clubs.forEach(em::persist);
    for (long id = 1; id <= 4; id++) {
      Club club = clubs.get((int) Math.min(id, 3) - 1);
      Player member = new Player(id);
      Guest guest = new Guest(id);
      Locker locker = new Locker(id);
      Stream.of(member, guest, locker).forEach(em::persist);
      Stream.of(club.softLinks, club.oddLinks, club.oddMembers).forEach(set -> set.add(member));
      member.favourites.add(club);
      club.guests.add(guest);
      club.lockers.add(locker);
      club.codes.add(id);
    }
    em.flush();
    Stream.of(2L, 4L).forEach(id -> em.find(Player.class, id).favourites.clear());
    for (Club club : clubs) {
      club.softLinks.removeIf(member -> member.id % 2 == 0);
      club.codes.removeIf(code -> code % 2 == 0);
    }
    em.flush();
    em.createQuery("delete from Locker where mod(id, 2) = 0").executeUpdate();
    em.createNativeQuery("update Guest set deleted = true where id in (2, 4)").executeUpdate();
  }

  static Stream<String> collections() {
    return Stream.of("softLinks", "fans", "oddLinks", "oddMembers", "guests", "lockers", "codes");
  }

  @ParameterizedTest
  @MethodSource("collections")
  void anElementThatIsLeftOutGrantsNothing(String collection) {
    String element = collection + (collection.equals("codes") ? "" : ".id");
    String value = collection.equals("codes") ? "E.Value" : "E.id";
    String source = " FROM Club." + collection + " AS E";

    assertThat(visible(element + " IN (1, 2, 4)")).isEqualTo("1");
    assertThat(visible(element + " IS NULL")).isEqualTo("2 4");
    assertThat(visible(collection + " IS NOT NULL")).isEqualTo("1 3");
    assertThat(visible("Ref IN (SELECT E.Ref" + source + ")")).isEqualTo("1 3");
    assertThat(visible("NOT Ref IN (SELECT E.Ref" + source + ")")).isEqualTo("2 4");
    assertThat(visible("id IN (SELECT " + value + source + ")")).isEqualTo("1 3");
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 4})
  void anOwnerWithNoElementsLeftMayBeDeleted(long id) {
    db.start(
        Policy.builder()
            .allow("Reader", Player.class, "id > 0")
            .allow("Reader", Guest.class, "id = 1")
            .allow("Reader", Locker.class, "id = 1"));

    db.run(
        READER,
        em -> {
          assertThat(RowSieve.can(em, Right.DELETE, Club.class, 3L)).isFalse();
          assertThat(RowSieve.can(em, Right.DELETE, Club.class, id)).isTrue();
        });
    db.run(READER, em -> em.remove(em.find(Club.class, 4L)));
    assertThat(db.stored("select id from Club order by 1")).isEqualTo("1 2 3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"softLinks.id = 1", "codes = 1"})
  void theElementsOfAnUnsavedOwnerAreNotDeleted(String rule) {
    db.start(Policy.builder().allow("Reader", Club.class, rule, Right.READ, Right.INSERT));

    db.run(
        READER,
        em -> {
          Club club = new Club(5);
          assertThat(RowSieve.can(em, Right.INSERT, club)).isFalse();
          club.softLinks.add(em.find(Player.class, 1L));
          club.codes.add(1L);
          assertThat(RowSieve.can(em, Right.INSERT, club)).isTrue();
          em.persist(club);
        });
    assertThat(db.stored("select max(id) from Club")).isEqualTo("5");
  }

  private static String visible(String rule) {
    db.start(Policy.builder().allow("Reader", Club.class, rule));
    return db.rows(READER, "select allowed id from Club order by 1");
  }

  @Entity(name = "Club")
  static class Club {
    @Id Long id;

    @ManyToMany
    @JoinTable(name = "club_soft")
    @SoftDelete
    Set<Player> softLinks = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "club_odd", inverseJoinColumns = @JoinColumn(name = "member_id"))
    @SQLJoinTableRestriction("member_id in (1, 3)")
    Set<Player> oddLinks = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "club_member")
    @SQLRestriction("id in (1, 3)")
    Set<Player> oddMembers = new HashSet<>();

    @ManyToMany
    @JoinTable(name = "club_guest")
    Set<Guest> guests = new HashSet<>();

    @ManyToMany(mappedBy = "favourites")
    Set<Player> fans = new HashSet<>();

    @OneToMany
    @JoinColumn(name = "club_id")
    Set<Locker> lockers = new HashSet<>();

    @ElementCollection
    @CollectionTable(name = "club_code")
    @SoftDelete
    Set<Long> codes = new HashSet<>();

    Club() {}

    Club(long id) {
      this.id = id;
    }
  }

  @Entity(name = "Player")
  static class Player {
    @Id Long id;

    @ManyToMany
    @JoinTable(name = "player_favourite")
    @SoftDelete
    Set<Club> favourites = new HashSet<>();

    Player() {}

    Player(long id) {
      this.id = id;
    }
  }

  @Entity(name = "Guest")
  @SoftDelete
  static class Guest {
    @Id Long id;

    Guest() {}

    Guest(long id) {
      this.id = id;
    }
  }

  @Entity(name = "Locker")
  @SoftDelete
  static class Locker {
    @Id Long id;

    Locker() {}

    Locker(long id) {
      this.id = id;
    }
  }
}
