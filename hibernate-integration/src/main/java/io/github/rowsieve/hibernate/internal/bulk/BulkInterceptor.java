package io.github.rowsieve.hibernate.internal.bulk;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.judge.CommitCheck;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.BulkStrategies;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.persister.entity.EntityPersister;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableInsertStrategy;
import org.hibernate.query.sqm.mutation.spi.SqmMultiTableMutationStrategy;
import org.jspecify.annotations.Nullable;

/** Stands around the methods of a persister through which whole bulk statements are taken over. */
public final class BulkInterceptor {
  private BulkInterceptor() {}

  /** Hibernate calls this once all mappings are complete. */
  public static void prepareLoaders(@This EntityPersister entity, @SuperCall Runnable prepare) {
    Guard guard = Guard.of(entity.getFactory());
    if (guard.phase() == Guard.Phase.BUILDING) {
      guard.mappingsAreComplete();
    }
    prepare.run();
  }

  /**
   * Hibernate needs the real one while it builds the factory, and while it translates a statement.
   */
  public static @Nullable SqmMultiTableMutationStrategy getSqmMultiTableMutationStrategy(
      @This EntityPersister entity,
      @SuperCall Callable<@Nullable SqmMultiTableMutationStrategy> own)
      throws Exception {
    Guard guard = Guard.of(entity.getFactory());
    if (guard.phase() == Guard.Phase.BUILDING
        || guard.phase() == Guard.Phase.FAILED
        || BulkStrategies.isTranslating()
        || !guard.watches(entity)) {
      return own.call();
    }
    return BulkStrategies.changing(
        entity,
        own.call(),
        statement -> {
          SessionAccess session = SessionAccess.of(statement.context().getSession());
          return session.asAuthor(
              () -> CommitCheck.of(session).bulkCall(() -> new BulkChange(statement).run()));
        });
  }

  public static @Nullable SqmMultiTableInsertStrategy getSqmMultiTableInsertStrategy(
      @This EntityPersister entity, @SuperCall Callable<@Nullable SqmMultiTableInsertStrategy> own)
      throws Exception {
    SqmMultiTableInsertStrategy standard = own.call();
    return standard == null
        ? null
        : BulkStrategies.inserting(
            entity,
            standard,
            (statement, hibernate, insert) -> {
              SessionAccess session = SessionAccess.of(hibernate);
              boolean updates =
                  statement.getConflictClause() != null
                      && statement.getConflictClause().getConflictAction() != null;
              return session.asAuthor(
                  () ->
                      session.guard().guards(entity)
                          ? CommitCheck.of(session)
                              .bulkCall(
                                  () ->
                                      new BulkInsert(session, entity, updates).runComparing(insert))
                          : insert.getAsInt());
            });
  }
}
