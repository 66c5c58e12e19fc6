package io.github.rowsieve.hibernate.internal.seam;

import org.hibernate.engine.extension.spi.Extension;
import org.hibernate.engine.extension.spi.ExtensionIntegration;
import org.hibernate.engine.extension.spi.ExtensionIntegrationContext;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.jspecify.annotations.Nullable;

/** Tells of each new session, from 7.4 on. Earlier versions never load it. */
public abstract class SessionExtension implements ExtensionIntegration<SessionExtension.None> {
  /** Hibernate files extensions under their types, and this one has no instance. */
  public interface None extends Extension {}

  protected SessionExtension() {}

  protected abstract void opened(SharedSessionContractImplementor session);

  @Override
  public final Class<None> getExtensionType() {
    return None.class;
  }

  @Override
  public final @Nullable None createExtension(ExtensionIntegrationContext context) {
    opened(context.getSession());
    return null;
  }
}
