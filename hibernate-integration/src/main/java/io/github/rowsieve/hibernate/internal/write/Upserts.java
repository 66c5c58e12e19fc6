package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.annotations.Right;
import io.github.rowsieve.hibernate.internal.access.Denial;
import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.policy.Authority;
import io.github.rowsieve.internal.policy.Need;
import java.util.stream.Stream;
import org.hibernate.StatelessSession;
import org.hibernate.generator.Generator;
import org.hibernate.id.CompositeNestedGeneratedValueGenerator;
import org.hibernate.persister.entity.EntityPersister;

/** Checks a stateless session's upserts. */
final class Upserts {
  private final SessionAccess session;
  private final StoredRowChecks stored;

  Upserts(SessionAccess session) {
    this.session = session;
    this.stored = new StoredRowChecks(session);
  }

  /**
   * An upsert of a stored row is checked as an update. Any other must become a plain insert, or it
   * could overwrite a forbidden row that another transaction inserts in the meantime.
   *
   * @return whether the row has been inserted, so that the upsert must not run
   */
  boolean check(Object object, Object id, EntityPersister entity) {
    Authority authority = session.authority();
    Need[] needs = {
      need(entity, Right.INSERT), need(entity, Right.UPDATE), session.guard().wholeObject(entity)
    };
    if (Stream.of(needs).anyMatch(need -> session.guard().filter(need, authority) != null)) {
      CommitCheck.of(session)
          .failing(
              () -> {
                session
                    .refusals()
                    .requireGrant(
                        session.guard().grants(needs[0], authority) ? needs[0] : needs[1],
                        authority);
                session.refusals().requireTransaction(needs[1], authority);
              });
      if (!stored.exists(entity, id)) {
        if (generatesIds(entity)) {
          throw session
              .refusals()
              .of(
                  Denial.UNSUPPORTED,
                  "an upsert of a new row whose id is generated",
                  needs[0],
                  authority);
        }
        ((StatelessSession) session.session()).insert(entity.getEntityName(), object);
        return true;
      }
    }
    WriteChecks.of(session).beforeChange(object, id, entity, Right.UPDATE);
    return false;
  }

  private static boolean generatesIds(EntityPersister entity) {
    Generator generator = entity.getGenerator();
    return generator.generatesOnInsert()
        && !(generator instanceof CompositeNestedGeneratedValueGenerator
            || generator.allowAssignedIdentifiers());
  }

  private Need need(EntityPersister entity, Right right) {
    return Need.of(session.guard().model().entity(entity), right);
  }
}
