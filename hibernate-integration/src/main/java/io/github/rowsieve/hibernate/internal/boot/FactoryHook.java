package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.session.Guard;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceInitiator;
import org.hibernate.service.spi.SessionFactoryServiceInitiatorContext;
import org.hibernate.service.spi.SessionFactoryServiceRegistryBuilder;

/** Gives each session factory its {@link Guard}. */
public final class FactoryHook
    implements SessionFactoryServiceContributor, SessionFactoryServiceInitiator<Guard> {

  @Override
  public void contribute(SessionFactoryServiceRegistryBuilder registry) {
    registry.addInitiator(this);
  }

  @Override
  public Class<Guard> getServiceInitiated() {
    return Guard.class;
  }

  @Override
  public Guard initiateService(SessionFactoryServiceInitiatorContext context) {
    return new Guard(context.getSessionFactory());
  }
}
