package io.github.rowsieve.quarkus.internal;

import io.github.rowsieve.hibernate.MethodScopes;
import io.quarkus.hibernate.orm.runtime.integration.HibernateOrmIntegrationRuntimeInitListener;
import io.quarkus.hibernate.orm.runtime.service.FlatClassLoaderService;
import io.quarkus.runtime.annotations.Recorder;
import java.util.List;

/** What the build steps have run when the application starts. */
@Recorder
public class RowSieveRecorder {
  public HibernateOrmIntegrationRuntimeInitListener unitSetup(boolean severalUnits) {
    return new UnitSetup(severalUnits);
  }

  /** Throws if a bean asks for a scope on a method that cannot be intercepted. */
  public void checkScopes(List<String> beans) {
    beans.forEach(name -> MethodScopes.of(FlatClassLoaderService.INSTANCE.classForName(name)));
  }
}
