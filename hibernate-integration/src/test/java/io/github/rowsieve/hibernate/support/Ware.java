package io.github.rowsieve.hibernate.support;

import jakarta.persistence.Cacheable;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** A row that others refer to, by its id or by its code. */
@Entity(name = "Ware")
@Cacheable
public class Ware implements Serializable {
  @Id public Long id;
  public long owner;

  @Column(unique = true)
  public String code;

  public String code() {
    return code;
  }

  /** The second is another user's. */
  public static List<Ware> persistThree(EntityManager em) {
    List<Ware> wares = new ArrayList<>();
    for (long id = 1; id <= 3; id++) {
      Ware ware = new Ware();
      ware.id = id;
      ware.owner = id == 2 ? 2 : 1;
      ware.code = "code" + id;
      em.persist(ware);
      wares.add(ware);
    }
    return wares;
  }
}
