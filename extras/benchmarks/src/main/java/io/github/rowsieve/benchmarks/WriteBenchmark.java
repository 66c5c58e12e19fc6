package io.github.rowsieve.benchmarks;

import io.github.rowsieve.UserAccess;
import java.sql.SQLException;
import java.util.List;
import org.hibernate.Session;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A transaction that inserts 10,000 rows, and one that loads and changes as many scattered ones.
 */
@Warmup(iterations = 5)
@Measurement(iterations = 12)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters first.
public class WriteBenchmark extends Races {
  private static final int WRITTEN = 10_000;
  private static final int PEOPLE = 10;

  @Param public Engine database;
  @Param public Rule rule;

  @Setup
  public void prepare() throws SQLException {
    open(database, WRITTEN * PEOPLE, PEOPLE, Units.policy());
    List<UserAccess> accesses = accesses(rule.name());
    add(
        new Race("insert", store::nextId, asOwner(accesses, this::insert))
            .against("unguarded", through(plain, this::insert))
            .cleaningUp(this::removeInserted));
    add(
        new Race("update", store::nextId, asOwner(accesses, this::update))
            .against("unguarded", through(plain, this::update))
            .cleaningUp(store::tidy));
  }

  private Object insert(Session session, long id) {
    for (long i = 0; i < WRITTEN; i++) {
      Document document = new Document();
      document.owner = store.ownerOf(id);
      document.id = store.rows + i * PEOPLE + document.owner;
      document.partner = document.id % Store.PARTNERS;
      document.number = document.id;
      session.persist(document);
    }
    return session.getStatistics().getEntityCount();
  }

  private void removeInserted() {
    store.run("delete from document where id >= " + store.rows);
    store.tidy();
  }

  private Object update(Session session, long id) {
    List<Document> documents =
        session
            .createSelectionQuery("from Document where owner = :me", Document.class)
            .setParameter("me", store.ownerOf(id))
            .getResultList();
    documents.forEach(document -> document.amount++);
    return documents.size();
  }
}
