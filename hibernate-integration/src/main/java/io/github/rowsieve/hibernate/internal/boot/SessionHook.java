package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import io.github.rowsieve.hibernate.internal.seam.SessionExtension;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SharedSessionContractImplementor;

/** Gives each session its {@link SessionAccess} as it opens, from Hibernate 7.4 on. */
public final class SessionHook extends SessionExtension {
  /** Factories with lost hooks and nothing to protect. Finding that out reads the policy. */
  private final Set<SessionFactoryImplementor> open =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  @Override
  protected void opened(SharedSessionContractImplementor session) {
    SessionFactoryImplementor factory = session.getFactory();
    if (ServiceFiles.areWhole(factory)) {
      SessionAccess.of(session);
    } else if (!open.contains(factory)) {
      UnguardedUnits.refuse(factory);
      open.add(factory);
    }
  }
}
