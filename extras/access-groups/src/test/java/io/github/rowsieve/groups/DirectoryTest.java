package io.github.rowsieve.groups;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.groups.Directory.AccessGroup;
import io.github.rowsieve.groups.Directory.Profile;
import io.github.rowsieve.groups.Directory.UserGroup;
import io.github.rowsieve.hibernate.RowSieve;
import jakarta.persistence.metamodel.EntityType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Managing the directory. */
class DirectoryTest extends Trade {
  private Directory directory() {
    return RowSieve.callPrivileged(groups::directory);
  }

  private void assertRefused(String message, Consumer<Editor> change) {
    Directory before = directory();
    assertThatThrownBy(() -> administer(change))
        .isInstanceOf(ChangeRefusedException.class)
        .hasMessageContaining(message);
    assertThat(directory()).isEqualTo(before);
  }

  @Test
  void whatIsSavedIsReadBackAndRenamesKeepReferences() {
    AccessGroup sales =
        new AccessGroup(
            "Продажи",
            "Clerk",
            Set.of("ann"),
            Set.of("Team"),
            Map.of("Partners", Restriction.allAllowedExcept(1).with(2, Permission.LIST)));
    administer(
        editor -> {
          editor.save(new UserGroup("Team", null, Set.of("bob")));
          editor.save(sales);
        });
    assertThat(directory().accessGroups()).contains(sales);

    administer(
        editor -> {
          editor.renameUser("ann", "Anna");
          editor.addUser("ann");
          editor.save("Clerk", new Profile("Senior clerk", Set.of("Reader"), Map.of()));
          editor.removeUserGroup("Team");
          editor.removeUser("bob");
          editor.addUser("bob");
        });

    assertThat(directory().accessGroups())
        .contains(
            new AccessGroup(
                "Продажи", "Senior clerk", Set.of("Anna"), Set.of(), sales.restrictions()));
    assertThat(groups.accessOf("Anna").orElseThrow().roles()).containsExactly("Reader");
    assertThat(groups.accessOf("ann").orElseThrow().roles()).isEmpty();
    assertThat(groups.accessOf(3)).as("an id is not given again").isEmpty();
    administer(
        editor -> {
          editor.removeAccessGroup("Продажи");
          editor.removeProfile("Senior clerk");
        });
    assertThat(groups.accessOf("Anna").orElseThrow().roles()).isEmpty();
  }

  @Test
  void nonsenseIsRefusedAndChangesNothing() {
    administer(
        editor -> {
          editor.save(new UserGroup("Outer", null, Set.of()));
          editor.save(new UserGroup("Inner", "Outer", Set.of()));
        });

    assertRefused("'ann' exists already", editor -> editor.addUser(" ANN "));
    assertRefused(
        "'Clerk' exists already", editor -> editor.save(new Profile("clerk", Set.of(), Map.of())));
    assertRefused("1 to 100 characters", editor -> editor.addUser("x".repeat(101)));
    assertRefused(
        "no user named 'eve'", editor -> editor.save(group("New", "Clerk", "eve", Map.of())));
    assertRefused(
        "no role named 'Raeder'",
        editor -> editor.save(new Profile("New", Set.of("Raeder"), Map.of())));
    assertRefused(
        "no access kind named 'Stores'",
        editor ->
            editor.restrictProfiles(List.of("Clerk"), "Stores", Restriction.allDeniedExcept()));
    assertRefused(
        "inside itself", editor -> editor.save(new UserGroup("Outer", "Inner", Set.of())));
    assertRefused("holds the user groups 'Inner'", editor -> editor.removeUserGroup("Outer"));
    assertRefused(
        "is the profile of 'Administrators'", editor -> editor.removeProfile("Administration"));
    assertRefused(
        "no user named 'eve'",
        editor -> assertThatThrownBy(() -> editor.save(group("New", "Clerk", "eve", Map.of()))));
  }

  @Test
  void theLastAdministratorStays() {
    String message = "no user with Administration";
    assertRefused(message, editor -> editor.removeUser("admin"));
    assertRefused(message, editor -> editor.setBlocked("admin", true));
    assertRefused(message, editor -> editor.removeAccessGroup("Administrators"));
    assertRefused(
        message, editor -> editor.save(group("Administrators", "Clerk", "admin", Map.of())));
    assertRefused(
        message, editor -> editor.save(new Profile("Administration", Set.of("Reader"), Map.of())));

    administer(editor -> editor.save(group("Administrators", "Administration", "ann", Map.of())));
    assertThat(groups.accessOf("admin").orElseThrow().roles()).isEmpty();
  }

  @Test
  void twoAdministratorsWhoBlockEachOtherAtOnceLeaveOne() throws Exception {
    administer(editor -> editor.save(group("Deputies", "Administration", "ann", Map.of())));
    AccessGroups otherNode =
        AccessGroups.start(node(Policy.builder(), "none"), "Organization", "Partners");
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try {
      for (int round = 0; round < 5; round++) {
        CyclicBarrier start = new CyclicBarrier(2);
        BiFunction<AccessGroups, String, Callable<Throwable>> block =
            (node, user) ->
                () -> {
                  start.await();
                  return catchThrowable(
                      () ->
                          RowSieve.runAs(
                              UserAccess.of("Administrator"),
                              () -> node.change(editor -> editor.setBlocked(user, true))));
                };
        List<Throwable> outcomes = new ArrayList<>();
        for (Future<Throwable> outcome :
            threads.invokeAll(
                List.of(block.apply(groups, "ann"), block.apply(otherNode, "admin")))) {
          outcomes.add(outcome.get());
        }

        assertThat(outcomes)
            .filteredOn(Objects::nonNull)
            .singleElement()
            .isInstanceOf(ChangeRefusedException.class);
        assertThat(directory().users()).filteredOn(Directory.User::blocked).hasSize(1);
        RowSieve.runPrivileged(
            () ->
                groups.change(
                    editor ->
                        Stream.of("ann", "admin").forEach(user -> editor.setBlocked(user, false))));
      }
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void onlyAdministratorsChangeItAndItsTablesAreProtected() {
    administer(
        editor -> {
          editor.save(group("Clerks", "Clerk", "ann", Map.of()));
          editor.save(new Profile("Audit", Set.of(AccessGroups.AUDITOR_ROLE), Map.of()));
          editor.save(group("Auditors", "Audit", "bob", Map.of()));
        });

    for (EntityType<?> entity : factory.getMetamodel().getEntities()) {
      if (entity.getName().startsWith("Rs")) {
        assertThatThrownBy(() -> rows("ann", "select allowed count(*) from " + entity.getName()))
            .isInstanceOf(AccessViolationException.class);
        assertThatThrownBy(
                () ->
                    as(
                        "bob",
                        em -> em.createQuery("delete from " + entity.getName()).executeUpdate()))
            .isInstanceOf(AccessViolationException.class);
      }
    }
    SIGNED_IN.set("ann");
    assertThatThrownBy(groups::directory).isInstanceOf(AccessViolationException.class);
    SIGNED_IN.set("bob");
    assertThat(groups.directory().users()).hasSize(3);
    assertThatThrownBy(() -> groups.change(editor -> {}))
        .isInstanceOf(AccessViolationException.class);
    assertThatThrownBy(() -> RowSieve.runInSafeMode(() -> administer(editor -> {})))
        .isInstanceOf(AccessViolationException.class);
  }

  @Test
  void theScriptsIndexAllThatTheTemplatesSearchOn() {
    assertThat(RowSieve.review(factory).warnings())
        .noneMatch(warning -> warning.entity().startsWith("Rs"));
  }

  @Test
  void tablesOfALaterVersionAreRefused() {
    as("admin", em -> em.createQuery("update RsSettings set schemaVersion = 2").executeUpdate());

    assertThatThrownBy(() -> AccessGroups.start(factory, "Organization", "Partners"))
        .hasMessageContaining("schema version 2");
  }

  @Test
  void hibernateMayMakeTheTablesInstead() throws SQLException {
    drop();
    groups = AccessGroups.start(node(Policy.builder(), "create-drop"), "Organization", "Partners");

    RowSieve.runPrivileged(() -> groups.change(editor -> editor.addUser("first")));

    assertThat(groups.accessOf("first")).isPresent();
  }

  @Test
  void aChangeWithinAChangeIsRefusedAndDoesNotWait() {
    assertThatThrownBy(() -> administer(editor -> groups.change(inner -> {})))
        .hasMessageContaining("use its editor");
    assertThatThrownBy(() -> administer(editor -> groups.directory()))
        .hasMessageContaining("use its editor");

    administer(editor -> editor.save("Clerk", new Profile("CLERK", Set.of(), Map.of())));
    assertThat(directory().profiles()).extracting(Profile::name).contains("CLERK");
  }

  @Test
  void onlyTheExactNameGivesAnAccess() {
    assertThat(
            Stream.of("ann", "ANN", "ann ", "a\0b")
                .filter(name -> groups.accessOf(name).isPresent()))
        .containsExactly("ann");
  }

  @Test
  void missingTablesAreNamed() throws SQLException {
    drop();

    assertThatThrownBy(
            () -> AccessGroups.start(node(Policy.builder(), "none"), "Organization", "Partners"))
        .hasMessageContaining("installSchema");
  }

  @Test
  void oneRuleInTwoRolesIsNoOverlap() {
    String rule = "#ByValues(\"Partners\", \"Ref\")";
    Policy.Builder more =
        Policy.builder()
            .allow("Reader", PartnerGroup.class, rule)
            .allow("Writer", PartnerGroup.class, rule);

    assertThat(RowSieve.review(node(more, "none")).warnings())
        .noneMatch(warning -> warning.entity().equals("PartnerGroup"));
  }
}
