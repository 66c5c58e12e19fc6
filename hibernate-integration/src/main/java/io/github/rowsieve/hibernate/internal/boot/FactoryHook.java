package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.access.SessionObserver;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import java.util.function.Function;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.service.Service;
import org.hibernate.service.spi.SessionFactoryServiceContributor;
import org.hibernate.service.spi.SessionFactoryServiceInitiator;
import org.hibernate.service.spi.SessionFactoryServiceInitiatorContext;
import org.hibernate.service.spi.SessionFactoryServiceRegistryBuilder;

/** Gives each session factory its {@link Guard}, and what its sessions report to. */
public final class FactoryHook implements SessionFactoryServiceContributor {
  private record Initiator<S extends Service>(
      Class<S> role, Function<SessionFactoryImplementor, S> create)
      implements SessionFactoryServiceInitiator<S> {
    @Override
    public Class<S> getServiceInitiated() {
      return role;
    }

    @Override
    public S initiateService(SessionFactoryServiceInitiatorContext context) {
      return create.apply(context.getSessionFactory());
    }
  }

  @Override
  public void contribute(SessionFactoryServiceRegistryBuilder registry) {
    Seam.requireSupportedHibernate();
    registry.addInitiator(new Initiator<>(Guard.class, Guard::new));
    registry.addInitiator(new Initiator<>(SessionObserver.class, factory -> new SessionWiring()));
  }
}
