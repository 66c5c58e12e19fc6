package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.seam.Seam;
import org.hibernate.boot.SessionFactoryBuilder;
import org.hibernate.boot.spi.MetadataImplementor;
import org.hibernate.boot.spi.SessionFactoryBuilderFactory;
import org.hibernate.boot.spi.SessionFactoryBuilderImplementor;
import org.jspecify.annotations.Nullable;

/**
 * Stops start-up if the other hooks are lost. Few libraries have a service file of this name, so it
 * outlasts theirs. The guard itself does not need it.
 */
public final class BuilderHook implements SessionFactoryBuilderFactory {

  @Override
  public @Nullable SessionFactoryBuilder getSessionFactoryBuilder(
      MetadataImplementor metadata, SessionFactoryBuilderImplementor standard) {
    Seam.requireSupportedHibernate();
    UnguardedUnits.refuse(metadata, metadata.getMetadataBuildingOptions().getServiceRegistry());
    // Hibernate lets only one extension return a builder.
    return null;
  }
}
