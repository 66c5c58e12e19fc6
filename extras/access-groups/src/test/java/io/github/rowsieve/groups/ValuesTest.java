package io.github.rowsieve.groups;

import static io.github.rowsieve.groups.Restriction.allAllowedExcept;
import static io.github.rowsieve.groups.Restriction.allDeniedExcept;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.AccessViolationException;
import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.groups.Directory.AccessGroup;
import io.github.rowsieve.groups.Directory.Profile;
import io.github.rowsieve.groups.Directory.UserGroup;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What users see and may write under access groups. */
class ValuesTest extends Trade {
  @Test
  void salesAndPurchasingManagersSeeOnlyBuyersOrSuppliers() {
    administer(
        editor -> {
          editor.save(new UserGroup("Sales managers", null, Set.of("ann")));
          editor.save(new UserGroup("Purchasing managers", null, Set.of("bob")));
          editor.save(
              new AccessGroup(
                  "Sales",
                  "Clerk",
                  Set.of(),
                  Set.of("Sales managers"),
                  Map.of("Partners", Restriction.allDeniedExcept(BUYERS))));
          editor.save(
              new AccessGroup(
                  "Purchasing",
                  "Clerk",
                  Set.of(),
                  Set.of("Purchasing managers"),
                  Map.of("Partners", allDeniedExcept(SUPPLIERS))));
        });
    String partners = "select allowed name from Partner order by id";
    String report = "select allowed sum(total) from Invoice";

    assertThat(List.of(rows("ann", partners), invoices("ann"), rows("ann", report)))
        .containsExactly("[Buyer]", "[1, 3]", "[40]");
    assertThat(List.of(rows("bob", partners), invoices("bob"), rows("bob", report)))
        .containsExactly("[Supplier]", "[2, 4]", "[60]");
    assertThat(List.of(rows("admin", partners), rows("admin", report)))
        .containsExactly("[Buyer, Supplier, Other]", "[150]");
    assertThatThrownBy(() -> as("ann", em -> em.find(Invoice.class, 2L)))
        .isInstanceOf(AccessViolationException.class);
    assertThatThrownBy(
            () ->
                as(
                    "ann",
                    em -> em.find(Invoice.class, 1L).partner = em.getReference(Partner.class, 2L)))
        .hasStackTraceContaining("the row as written");
    as("ann", em -> em.find(Invoice.class, 1L).total = 11);
    assertThat(rows("ann", report)).isEqualTo("[41]");
  }

  @Test
  void aProfileSeesEveryOrganisationButOne() {
    administer(
        editor -> {
          editor.restrictProfiles(List.of("Clerk", "Viewer"), "Organization", allAllowedExcept(2));
          editor.save(group("Clerks", "Clerk", "ann", Map.of()));
          editor.save(
              group("Viewers", "Viewer", "bob", Map.of("Organization", allDeniedExcept(1, 2))));
        });

    assertThat(invoices("ann")).isEqualTo("[1, 2, 5]");
    assertThat(invoices("bob")).as("a group cannot widen its profile").isEqualTo("[1, 2]");
  }

  @Test
  void oneGroupsValuesNeverCombineWithAnothersValuesOrRoles() {
    administer(
        editor -> {
          editor.save(
              group(
                  "First",
                  "Clerk",
                  "ann",
                  Map.of("Organization", allDeniedExcept(1), "Partners", allDeniedExcept(BUYERS))));
          editor.save(
              group(
                  "Second",
                  "Viewer",
                  "ann",
                  Map.of(
                      "Organization", allDeniedExcept(2), "Partners", allDeniedExcept(SUPPLIERS))));
        });

    assertThat(invoices("ann")).isEqualTo("[1, 4]");
    assertThat(changeable("ann")).containsExactly(1L);
  }

  @Test
  void listReadAndWriteAreGivenApartAndAnEmptyFieldIsAValue() {
    Restriction partners =
        allDeniedExcept(BUYERS)
            .with(SUPPLIERS, Permission.LIST)
            .with(Restriction.EMPTY, Permission.LIST, Permission.READ);
    administer(
        editor -> editor.save(group("Clerks", "Clerk", "ann", Map.of("Partners", partners))));

    assertThat(rows("ann", "select allowed name from Partner order by name"))
        .isEqualTo("[Buyer, Other, Supplier]");
    assertThat(invoices("ann")).isEqualTo("[1, 3, 5]");
    assertThat(changeable("ann")).containsExactly(1L, 3L);
  }

  @Test
  void switchesLiftRestrictionsButNotRoles() {
    administer(
        editor ->
            editor.save(
                group(
                    "Viewers",
                    "Viewer",
                    "ann",
                    Map.of(
                        "Organization", allDeniedExcept(1), "Partners", allDeniedExcept(BUYERS)))));

    administer(editor -> editor.switchKind("Partners", false));
    assertThat(invoices("ann")).isEqualTo("[1, 2]");
    administer(editor -> editor.switchRestrictions(false));
    assertThat(invoices("ann")).isEqualTo("[1, 2, 3, 4, 5]");
    assertThat(changeable("ann")).isEmpty();
    assertThatThrownBy(() -> invoices("bob")).isInstanceOf(AccessViolationException.class);
    administer(
        editor -> {
          editor.switchRestrictions(true);
          editor.switchKind("Partners", true);
        });
    assertThat(invoices("ann")).isEqualTo("[1]");
  }

  @Test
  void aChangeTakesEffectInAnOpenSessionOfAnotherNode() {
    UserGroup inner = new UserGroup("Inner", "Middle", Set.of("ann"));
    Function<Long, AccessGroup> only =
        organization ->
            new AccessGroup(
                "Viewers",
                "Viewer",
                Set.of(),
                Set.of("Outer"),
                Map.of("Organization", allDeniedExcept(organization)));
    administer(
        editor -> {
          editor.save(new UserGroup("Outer", null, Set.of()));
          editor.save(new UserGroup("Middle", "Outer", Set.of()));
          editor.save(inner);
          editor.save(only.apply(1L));
        });
    EntityManagerFactory other = node(Policy.builder(), "none");
    SIGNED_IN.set("ann");

    try (EntityManager em = other.createEntityManager()) {
      Supplier<List<Long>> visible =
          () -> {
            em.getTransaction().begin();
            List<Long> ids =
                em.createQuery("select allowed id from Invoice order by id", Long.class)
                    .getResultList();
            em.getTransaction().commit();
            return ids;
          };
      assertThat(visible.get()).containsExactly(1L, 2L);
      administer(editor -> editor.save(only.apply(3L)));
      assertThat(visible.get()).containsExactly(5L);
      administer(editor -> editor.setBlocked("ann", true));
      assertThat(visible.get()).isEmpty();
      administer(editor -> editor.setBlocked("ann", false));
      assertThat(visible.get()).containsExactly(5L);
      administer(editor -> editor.save(new UserGroup("Inner", null, inner.users())));
      assertThat(visible.get()).isEmpty();
    }
  }

  @Test
  void manyPartnersGetAnAccessGroupInOneCheckedStep() {
    administer(
        editor ->
            editor.save(
                group("Sales", "Clerk", "ann", Map.of("Partners", allDeniedExcept(BUYERS)))));
    Function<EntityManager, Integer> allBuyers =
        em ->
            AccessGroups.assign(
                em,
                Partner.class,
                "accessGroup",
                em.getReference(PartnerGroup.class, BUYERS),
                List.of(2L, 3L));

    assertThatThrownBy(() -> as("ann", allBuyers)).isInstanceOf(AccessViolationException.class);
    assertThat(as("admin", allBuyers)).isEqualTo(2);
    assertThat(invoices("ann")).isEqualTo("[1, 2, 3, 4, 5]");
  }

  @Test
  void aKindThatIsNotDeclaredStopsTheStartAndAllowsNothing() {
    EntityManagerFactory misspelt =
        node(
            Policy.builder()
                .allow("Typo", Invoice.class, "#ByValues(\"Organisation\", \"organization\")"),
            "none");

    assertThatThrownBy(() -> AccessGroups.start(misspelt, "Organization", "Partners"))
        .hasMessageContaining("role Typo on Invoice names the access kind 'Organisation'");
    assertThatThrownBy(
            () ->
                node(
                    Policy.builder()
                        .allow(
                            "Many",
                            Invoice.class,
                            "#ByValues("
                                + "\"Organization\", \"organization\", ".repeat(5)
                                + "\"Partners\", \"id\")"),
                    "none"))
        .hasStackTraceContaining("at most five kinds");
    assertThatThrownBy(
            () ->
                node(
                    Policy.builder()
                        .allow(
                            "Odd",
                            Invoice.class,
                            "#ByValues(\"Organization\", \"organization\", \"Partners\")"),
                    "none"))
        .hasRootCauseInstanceOf(RuleException.class);
  }

  @Test
  void generatedSetUpsAgreeWithAPlainModel() {
    Random random = new Random(1);
    long[][] invoices = {
      {1, 1, BUYERS},
      {2, 1, SUPPLIERS},
      {3, 2, BUYERS},
      {4, 2, SUPPLIERS},
      {5, 3, Restriction.EMPTY}
    };
    Set<Integer> sizes = new HashSet<>();
    for (int round = 0; round < 25; round++) {
      Profile clerk = new Profile("Clerk", Set.of("Reader", "Writer"), restrictions(random));
      List<AccessGroup> held =
          List.of(
              group("One", "Clerk", "ann", restrictions(random)),
              group("Two", "Viewer", "ann", restrictions(random)));
      administer(
          editor -> {
            editor.save(clerk);
            held.forEach(editor::save);
          });
      BiFunction<long[], Permission, Boolean> one =
          (row, permission) ->
              allows(clerk.restrictions(), row, permission)
                  && allows(held.get(0).restrictions(), row, permission);
      List<long[]> readable =
          Stream.of(invoices)
              .filter(
                  row ->
                      one.apply(row, Permission.READ)
                          || allows(held.get(1).restrictions(), row, Permission.READ))
              .toList();

      assertThat(invoices("ann"))
          .as("%s %s", clerk, held)
          .isEqualTo(readable.stream().map(row -> row[0]).toList().toString());
      assertThat(changeable("ann"))
          .containsExactlyElementsOf(
              readable.stream()
                  .filter(row -> one.apply(row, Permission.WRITE))
                  .map(row -> row[0])
                  .toList());
      sizes.add(readable.size());
    }
    assertThat(sizes).hasSizeGreaterThan(3);
  }

  private static boolean allows(
      Map<String, Restriction> restrictions, long[] invoice, Permission permission) {
    return restrictions.entrySet().stream()
        .allMatch(
            kind -> {
              Set<Permission> listed =
                  kind.getValue()
                      .exceptions()
                      .get(invoice[kind.getKey().equals("Organization") ? 1 : 2]);
              return listed == null ? kind.getValue().allAllowed() : listed.contains(permission);
            });
  }

  private static Map<String, Restriction> restrictions(Random random) {
    Map<String, Restriction> restrictions = new TreeMap<>();
    for (String kind : List.of("Organization", "Partners")) {
      Restriction restriction = new Restriction(random.nextBoolean(), Map.of());
      for (long value : new long[] {Restriction.EMPTY, 1, 2, 3}) {
        if (random.nextBoolean()) {
          restriction =
              restriction.with(
                  value,
                  Stream.of(Permission.values())
                      .filter(unused -> random.nextInt(3) > 0)
                      .toArray(Permission[]::new));
        }
      }
      if (random.nextInt(3) > 0) {
        restrictions.put(kind, restriction);
      }
    }
    return restrictions;
  }
}
