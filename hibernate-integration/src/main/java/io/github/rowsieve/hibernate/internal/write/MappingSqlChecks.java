package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.internal.model.EntityInfo;
import org.jspecify.annotations.Nullable;

/** Checks the SQL of a mapping's own that runs when a row is written. */
final class MappingSqlChecks {
  private MappingSqlChecks() {}

  /**
   * Refuses to write an entity or a collection whose own SQL would read rows that may be forbidden.
   */
  static void requireUnrestricted(SessionAccess session, String mapping, @Nullable Object object) {
    for (EntityInfo read : session.guard().sqlInWrites().readBy(mapping)) {
      CommitCheck.of(session)
          .failing(
              () ->
                  ChangeAuthors.of(session)
                      .judges(object)
                      .forEach(
                          judge ->
                              session
                                  .refusals()
                                  .requireUnrestricted(
                                      Denial.MAPPING_SQL,
                                      "writing " + mapping + " runs SQL that reads its table",
                                      session.guard().model().wholeObject(read),
                                      judge)));
    }
  }
}
