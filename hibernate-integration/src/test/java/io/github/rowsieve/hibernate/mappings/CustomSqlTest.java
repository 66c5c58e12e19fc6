package io.github.rowsieve.hibernate.mappings;

import static io.github.rowsieve.hibernate.support.Database.denied;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.Policy;
import io.github.rowsieve.UserAccess;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import io.github.rowsieve.hibernate.support.Warnings;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import org.hibernate.annotations.SQLDelete;
import org.hibernate.annotations.SQLSelect;
import org.hibernate.annotations.SQLUpdate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Mappings that bring their own SQL. The user owns wallet 1 and not 2. */
class CustomSqlTest {
  private static final UserAccess USER = UserAccess.of("R").with("Me", 1L);

  @Entity(name = "Wallet")
  @SQLUpdate(sql = "update Wallet set owner = ? where id = ?")
  static class Wallet {
    @Id Long id;
    long owner;
  }

  @Entity(name = "Receipt")
  @SQLSelect(sql = "select id from Wallet where id = ?")
  @SQLDelete(sql = "delete from Wallet where id = ?")
  static class Receipt {
    @Id Long id;
  }

  @RegisterExtension
  static final Database db = new Database(CustomSqlTest::seed, Wallet.class, Receipt.class);

  private static void seed(EntityManager em) {
    for (long id = 1; id <= 2; id++) {
      Wallet wallet = new Wallet();
      wallet.id = id;
      wallet.owner = id;
      em.persist(wallet);
    }
  }

  private static Policy.Builder own(Class<?> entity) {
    return Policy.builder().allow("R", entity, "owner = &Me", Shop.EVERYTHING);
  }

  @Test
  void startUpWarnsOfCustomSqlThatNamesAnotherProtectedTable() {
    assertThat(Warnings.during(() -> db.start(own(Wallet.class))))
        .singleElement()
        .asString()
        .startsWith("The custom SQL of Receipt names the protected table Wallet");
  }

  @Test
  void aCustomSelectIsRefusedAndACustomUpdateIsChecked() {
    db.start(own(Wallet.class));

    denied(() -> db.run(USER, em -> em.find(Receipt.class, 2L))).contains("native SQL");
    denied(() -> db.run(USER, em -> em.find(Wallet.class, 1L).owner = 2));
    assertThat(db.stored("select owner from Wallet order by id")).isEqualTo("1 2");
  }
}
