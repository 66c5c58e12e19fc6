package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import org.hibernate.engine.extension.spi.ExtensionIntegration;
import org.hibernate.engine.extension.spi.ExtensionIntegrationContext;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;

/** Gives each session its {@link SessionGuard}. */
public final class SessionHook implements ExtensionIntegration<SessionGuard> {
  /** Factories with lost hooks and nothing to protect. Finding that out reads the policy. */
  private final Set<SessionFactoryImplementor> open =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  @Override
  public Class<SessionGuard> getExtensionType() {
    return SessionGuard.class;
  }

  @Override
  public @Nullable SessionGuard createExtension(ExtensionIntegrationContext context) {
    SessionFactoryImplementor factory = context.getSession().getFactory();
    if (ServiceFiles.areWhole(factory)) {
      return new SessionGuard(context.getSession());
    }
    if (!open.contains(factory)) {
      UnguardedUnits.refuse(factory);
      open.add(factory);
    }
    return null;
  }
}
