package io.github.rowsieve.hibernate.startup;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Warnings;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OpenChildrenTest {
  @Entity(name = "Keeper")
  static class Keeper {
    @Id long id;

    @OneToMany(cascade = CascadeType.ALL)
    @JoinColumn(name = "keeper_id")
    List<Animal> animals;
  }

  @Entity(name = "KeptAnimal")
  static class Animal {
    @Id long id;
  }

  @RegisterExtension static final Database db = new Database(em -> {}, Keeper.class, Animal.class);

  @Test
  void startUpWarnsOfAChildThatItsOwnersRulesDoNotCover() {
    Policy.Builder policy = Policy.builder().allow("R", Keeper.class, "id = 1");
    assertThat(Warnings.during(() -> db.start(policy)))
        .singleElement()
        .asString()
        .startsWith("Keeper.animals cascades to KeptAnimal, which no role protects");
    assertThat(Warnings.during(() -> db.start(policy.allow("R", Animal.class)))).isEmpty();
  }

  @Test
  void startUpWarnsOfAChildThatItsOwnersMandatoryRuleDoesNotCover() {
    Policy.Builder policy =
        Policy.builder().require(Keeper.class, "id = 1").allow("R", Animal.class);
    assertThat(Warnings.during(() -> db.start(policy)))
        .singleElement()
        .asString()
        .startsWith("Keeper.animals cascades to KeptAnimal, which has no mandatory rule");
    assertThat(Warnings.during(() -> db.start(policy.require(Animal.class, "id = 1")))).isEmpty();
  }
}
