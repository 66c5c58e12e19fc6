package io.github.rowsieve.benchmarks;

import org.hibernate.Session;

/** What one call does in its session. It returns something by which rivals can be compared. */
interface Work {
  Object on(Session session, long id);
}
