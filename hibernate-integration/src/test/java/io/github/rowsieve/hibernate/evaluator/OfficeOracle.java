package io.github.rowsieve.hibernate.evaluator;

import io.github.rowsieve.hibernate.support.Database;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeContainer;
import net.jqwik.api.lifecycle.BeforeTry;

/** A property test on the {@link Office}, whose tables are empty at each try. */
abstract class OfficeOracle {
  static final Database db = Office.database();

  @BeforeContainer
  static void open() {
    db.beforeAll(null);
  }

  @AfterContainer
  static void close() {
    db.afterAll(null);
  }

  @BeforeTry
  void empty() {
    db.beforeEach(null);
  }

  @AfterTry
  void stop() {
    db.afterEach(null);
  }

  @Provide
  Arbitrary<Office> offices() {
    return Office.any();
  }
}
