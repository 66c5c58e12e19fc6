package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.session.SessionGuard;
import org.hibernate.engine.extension.spi.ExtensionIntegration;
import org.hibernate.engine.extension.spi.ExtensionIntegrationContext;

/** Gives each session its {@link SessionGuard}. */
public final class SessionHook implements ExtensionIntegration<SessionGuard> {

  @Override
  public Class<SessionGuard> getExtensionType() {
    return SessionGuard.class;
  }

  @Override
  public SessionGuard createExtension(ExtensionIntegrationContext context) {
    return new SessionGuard(context.getSession());
  }
}
