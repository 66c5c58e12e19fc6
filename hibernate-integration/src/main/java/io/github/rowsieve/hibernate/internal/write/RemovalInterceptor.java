package io.github.rowsieve.hibernate.internal.write;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import net.bytebuddy.implementation.bind.annotation.Argument;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.persister.collection.CollectionPersister;

/** Stands around the method of a collection's persister that deletes all its rows, seen or not. */
public final class RemovalInterceptor {
  private RemovalInterceptor() {}

  public static void remove(
      @This CollectionPersister persister,
      @Argument(0) Object key,
      @Argument(1) SharedSessionContractImplementor session,
      @SuperCall Runnable removeAll) {
    if (!UnseenElements.of(SessionAccess.of(session)).removeSeen(persister, key)) {
      removeAll.run();
    }
  }
}
