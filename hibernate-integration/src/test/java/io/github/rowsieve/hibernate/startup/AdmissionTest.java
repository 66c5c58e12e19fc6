package io.github.rowsieve.hibernate.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.github.rowsieve.Policy;
import io.github.rowsieve.RuleException;
import io.github.rowsieve.hibernate.RowSieveSettings;
import io.github.rowsieve.hibernate.support.Database;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.Table;
import jakarta.persistence.TableGenerator;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.cache.spi.access.EntityDataAccess;
import org.hibernate.cache.spi.access.NaturalIdDataAccess;
import org.hibernate.mapping.PersistentClass;
import org.hibernate.metamodel.spi.RuntimeModelCreationContext;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.persister.entity.SingleTableEntityPersister;
import org.hibernate.persister.internal.StandardPersisterClassResolver;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Start-up refuses by name each mapping that the guard has not been shown to handle. */
class AdmissionTest {
  @Entity(name = "Gem")
  static class Gem {
    @Id Long id;
    long owner;

    @ManyToMany
    @JoinTable(
        name = "Gem_marks",
        joinColumns = @JoinColumn(name = "gem"),
        inverseJoinColumns = @JoinColumn(name = "mark"))
    Set<Mark> marks;
  }

  @Entity(name = "Mark")
  static class Mark {
    @Id Long id;
  }

  @Entity(name = "Tray")
  static class WithGemsLinks {
    @Id Long id;

    @ManyToMany
    @JoinTable(
        name = "Gem_marks",
        joinColumns = @JoinColumn(name = "mark"),
        inverseJoinColumns = @JoinColumn(name = "gem"))
    Set<Gem> things;
  }

  @Entity(name = "Tray")
  static class WithCounter {
    @Id
    @GeneratedValue(generator = "counter")
    @TableGenerator(name = "counter", table = "Gem")
    Long id;
  }

  @Entity(name = "Tray")
  @Table(name = "`Gem`")
  static class OnQuotedGems {
    @Id Long id;
  }

  @Embeddable
  static class Setting {
    @ManyToOne Gem gem;
  }

  @Entity(name = "Tray")
  static class WithJson {
    @Id Long id;

    @JdbcTypeCode(SqlTypes.JSON)
    Setting setting;
  }

  public static class OwnPersister extends SingleTableEntityPersister {
    public OwnPersister(
        PersistentClass entity,
        EntityDataAccess cache,
        NaturalIdDataAccess naturalIds,
        RuntimeModelCreationContext context) {
      super(entity, cache, naturalIds, context);
    }
  }

  public static class OwnPersisters extends StandardPersisterClassResolver {
    @Override
    public Class<? extends EntityPersister> singleTableEntityPersister() {
      return OwnPersister.class;
    }
  }

  private static PersistenceConfiguration unit(Class<?>... more) {
    List<Class<?>> entities = new ArrayList<>(List.of(Gem.class, Mark.class));
    entities.addAll(List.of(more));
    return Database.configuration(entities)
        .property(
            RowSieveSettings.POLICY, Policy.builder().allow("R", Gem.class, "owner = &Me").build());
  }

  private static String refusal(PersistenceConfiguration unit) {
    return Database.cause(
            catchThrowable(() -> unit.createEntityManagerFactory().close()), RuleException.class)
        .getMessage();
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        Arguments.of(
            WithGemsLinks.class,
            "Tray.things: this collection of an open entity writes the table of a collection of the protected entity Gem"),
        Arguments.of(
            WithCounter.class,
            "Tray: its id generator writes the table of the protected entity Gem"),
        Arguments.of(OnQuotedGems.class, "Tray: it is open, but its table"),
        Arguments.of(
            WithJson.class, "Tray.setting: a reference to a protected entity inside a JSON"));
  }

  @ParameterizedTest
  @MethodSource("refused")
  void theMessageNamesTheMappingAndItsKind(Class<?> mapping, String message) {
    assertThat(refusal(unit(mapping))).contains(message);
  }

  @Test
  void aKindThatIsOnNoListIsRefusedOnlyWhereItTouchesProtectedRows() {
    assertThat(
            refusal(unit().property("hibernate.persister.resolver", OwnPersisters.class.getName())))
        .contains("Gem: the persister " + OwnPersister.class.getName() + " is not supported")
        .doesNotContain("Mark:");
  }

  @Test
  void anEntityWithNoClassMayNeitherHoldProtectedRowsNorShareTheirTable() {
    assertThat(refusal(unit().mappingFile("classless.hbm.xml")))
        .contains(
            "Pouch.gems: a collection of protected entities in an entity with no class",
            "LooseGem: it is open, but its table Gem");
  }
}
