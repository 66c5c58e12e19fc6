package io.github.rowsieve.benchmarks;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sweep's rows: deliveries at 2,000 sites, and the users who are linked to some of those. The
 * last 100 sites are closed, and have only the oldest 5% of the rows.
 */
public final class Sites {
  static final List<Class<?>> ENTITIES = List.of(Site.class, Delivery.class, Posting.class);
  static final String RULE = "D FROM D JOIN Posting P ON P.site = D.site AND P.person = &Me";
  static final LocalDate FIRST_DAY = LocalDate.of(2020, 1, 1);

  private static final int OPEN = 1900;
  private static final int CLOSED = 100;

  private Sites() {}

  /** A place. */
  @Entity(name = "Site")
  @Table(name = "site")
  public static class Site {
    @Id long id;
  }

  /** The protected rows. Of their columns, {@code amount} and {@code kind} have no index. */
  @Entity(name = "Delivery")
  @Table(name = "delivery")
  public static class Delivery {
    @Id long id;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Site site;

    LocalDate shipped = FIRST_DAY;
    long amount;
    int kind;
    String title = "";
  }

  /** Links a user to a site. */
  @Entity(name = "Posting")
  @Table(name = "posting")
  public static class Posting {
    @Id long id;
    long person;

    @ManyToOne(fetch = FetchType.LAZY)
    @Nullable Site site;
  }

  /** Users who see the same share. There are several of each, so that H2 cannot reuse a result. */
  enum Share {
    TINY("0.05%", 1, 200),
    SMALL("5%", 100, 40),
    LARGE("60%", 1200, 8),
    OLDEST("the oldest 5%", CLOSED, 8);

    final String label;
    private final int sites;
    private final int users;

    Share(String label, int sites, int users) {
      this.label = label;
      this.sites = sites;
      this.users = users;
    }

    /** One of the first eight, in turn. */
    long user(long call) {
      return sites * 1000L + (this == OLDEST ? 500 : 0) + call % 8;
    }
  }

  static void create(Schema schema, int rows) throws SQLException {
    Engine engine = schema.engine;
    schema.run(
        "create table site(id bigint primary key)",
        "insert into site select x from " + engine.numbers(OPEN + CLOSED),
        "create table delivery(id bigint primary key, site_id bigint not null, shipped date not null, amount bigint not null, kind int not null, title varchar(255))",
        ("insert into delivery select x, case when x < %d then %d + mod(x, %d) else mod(mod(x * x, 1000003) + x, %2$d) end,"
                + " %s, mod(x * 104729, 2000003), mod(x, 17), 'Sample delivery' from %s")
            .formatted(
                rows / 20, OPEN, CLOSED, engine.day("mod(x * 31, 2003)"), engine.numbers(rows)),
        "create index delivery_site on delivery(site_id)",
        "create index delivery_shipped on delivery(shipped)",
        "create table posting(id bigint primary key, person bigint not null, site_id bigint not null)");
    try (PreparedStatement insert =
        schema.connection.prepareStatement("insert into posting values (?, ?, ?)")) {
      long id = 0;
      for (Share share : Share.values()) {
        for (long person = share.user(0); person < share.user(0) + share.users; person++) {
          List<Integer> sites =
              new ArrayList<>(
                  (share == Share.OLDEST
                          ? IntStream.range(OPEN, OPEN + CLOSED)
                          : IntStream.range(0, OPEN))
                      .boxed()
                      .toList());
          Collections.shuffle(sites, new Random(person));
          for (int site : sites.subList(0, share.sites)) {
            insert.setLong(1, id++);
            insert.setLong(2, person);
            insert.setLong(3, site);
            insert.addBatch();
          }
        }
      }
      insert.executeBatch();
    }
    schema.connection.commit();
    schema.run("create unique index posting_person on posting(person, site_id)");
    schema.tidy("site, delivery, posting");
  }
}
