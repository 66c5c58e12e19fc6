package io.github.rowsieve.hibernate.internal.boot;

import io.github.rowsieve.hibernate.internal.access.SessionAccess;
import io.github.rowsieve.hibernate.internal.policy.Guard;
import io.github.rowsieve.hibernate.internal.query.GuardedHqlTranslator;
import io.github.rowsieve.hibernate.internal.scope.Audit;
import io.github.rowsieve.hibernate.internal.seam.Seam;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import io.github.rowsieve.hibernate.internal.seam.SessionHooks;
import org.hibernate.SessionFactory;
import org.hibernate.SessionFactoryObserver;
import org.hibernate.boot.Metadata;
import org.hibernate.boot.spi.BootstrapContext;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.integrator.spi.Integrator;

/**
 * Sets the guard up while a session factory is built, and checks the policy once its model is
 * there.
 */
public final class GuardIntegrator implements Integrator {

  @Override
  public void integrate(
      Metadata metadata, BootstrapContext bootstrap, SessionFactoryImplementor factory) {
    Seam.requireSupportedHibernate();
    if (!ServiceFiles.areWhole(factory)) {
      UnguardedUnits.refuse(metadata, factory.getServiceRegistry());
      return;
    }
    Guard guard = Guard.of(factory);
    guard.configure(
        SettingsReader.read(factory.getServiceRegistry()),
        new ApplicationCallbacks(factory),
        metadata);
    if (factory.getSessionFactoryOptions().getCustomHqlTranslator()
        instanceof GuardedHqlTranslator translator) {
      translator.serve(factory);
    }

    if (guard.isActive()) {
      UnguardedMappingWarnings.warn(metadata, guard);
      Listeners.install(factory.getEventListenerRegistry(), guard);
    }
    factory.addObserver(new Start(guard));
  }

  @SuppressWarnings("serial") // Observers are Serializable in name only.
  private record Start(Guard guard) implements SessionFactoryObserver {

    @Override
    public void sessionFactoryCreated(SessionFactory created) {

      if (guard.isActive()) {
        ReplacedHooks.refuse(guard.factory());
        Listeners.surroundValidation(guard);
      }
      guard.start();
      if (guard.isActive()) {
        OpenChildrenWarnings.warn(guard);
      }
      if (guard.isActive() && guard.model().envers() != null) {
        EnversWiring.install(guard.factory());
      }
      SessionHooks.onOpen(guard.factory(), SessionAccess::of);
      Audit.start(guard.callbacks());
    }

    @Override
    public void sessionFactoryClosing(SessionFactory closing) {
      if (guard.phase() != Guard.Phase.STARTED) {
        guard.enter(Guard.Phase.FAILED);
      }
    }

    @Override
    public void sessionFactoryClosed(SessionFactory closed) {
      Audit.stop(guard.callbacks());
    }
  }
}
