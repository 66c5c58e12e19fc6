package io.github.rowsieve.quarkus.deployment.internal;

import io.github.rowsieve.Policy;
import io.github.rowsieve.hibernate.AccessListener;
import io.github.rowsieve.hibernate.AccessProvider;
import io.github.rowsieve.quarkus.internal.BeanScopes;
import io.github.rowsieve.quarkus.internal.MayOpenScopes;
import io.github.rowsieve.quarkus.internal.RowSieveRecorder;
import io.github.rowsieve.quarkus.internal.SecurityIdentityAccess;
import io.quarkus.arc.deployment.AdditionalBeanBuildItem;
import io.quarkus.arc.deployment.AnnotationsTransformerBuildItem;
import io.quarkus.arc.deployment.BeanDiscoveryFinishedBuildItem;
import io.quarkus.arc.deployment.UnremovableBeanBuildItem;
import io.quarkus.arc.processor.BeanInfo;
import io.quarkus.deployment.Capabilities;
import io.quarkus.deployment.Capability;
import io.quarkus.deployment.annotations.BuildProducer;
import io.quarkus.deployment.annotations.BuildStep;
import io.quarkus.deployment.annotations.ExecutionTime;
import io.quarkus.deployment.annotations.Record;
import io.quarkus.deployment.builditem.AdditionalIndexedClassesBuildItem;
import io.quarkus.deployment.builditem.CombinedIndexBuildItem;
import io.quarkus.deployment.builditem.FeatureBuildItem;
import io.quarkus.deployment.pkg.NativeConfig;
import io.quarkus.hibernate.orm.deployment.PersistenceUnitDescriptorBuildItem;
import io.quarkus.hibernate.orm.deployment.integration.HibernateOrmIntegrationRuntimeConfiguredBuildItem;
import java.util.List;
import java.util.stream.Collectors;
import org.jboss.jandex.AnnotationTransformation;

/** Wires RowSieve into each persistence unit, and into the beans that ask for scopes. */
public class BuildSteps {
  private static final String NAME = "rowsieve";

  @BuildStep
  FeatureBuildItem feature(NativeConfig image) {
    if (image.enabled()) {
      throw new IllegalStateException(
          "RowSieve runs only in Quarkus's JVM mode, since it generates classes at start-up. Build without quarkus.native.enabled.");
    }
    return new FeatureBuildItem(NAME);
  }

  @BuildStep
  @Record(ExecutionTime.RUNTIME_INIT)
  List<HibernateOrmIntegrationRuntimeConfiguredBuildItem> guardUnits(
      RowSieveRecorder recorder, List<PersistenceUnitDescriptorBuildItem> units) {
    return units.stream()
        .map(
            unit -> {
              if (unit.isReactive()) {
                throw new IllegalStateException(
                    "RowSieve cannot guard Hibernate Reactive, which runs the persistence unit "
                        + unit.getPersistenceUnitName()
                        + ".");
              }
              return new HibernateOrmIntegrationRuntimeConfiguredBuildItem(
                      NAME, unit.getPersistenceUnitName())
                  .setInitListener(recorder.unitSetup(units.size() > 1));
            })
        .toList();
  }

  @BuildStep
  AdditionalBeanBuildItem beans() {
    return new AdditionalBeanBuildItem(
        SecurityIdentityAccess.class, MayOpenScopes.class, BeanScopes.class);
  }

  /** Nothing injects these, so Quarkus would drop them. */
  @BuildStep
  UnremovableBeanBuildItem lookedUp() {
    return UnremovableBeanBuildItem.beanTypes(
        Policy.class, AccessProvider.class, AccessListener.class);
  }

  @BuildStep
  AnnotationsTransformerBuildItem bindScopes(CombinedIndexBuildItem index) {
    ScopeRequests requests = new ScopeRequests(index.getComputingIndex());
    return new AnnotationsTransformerBuildItem(
        AnnotationTransformation.forClasses()
            .whenClass(type -> !type.isInterface() && requests.areIn(type))
            .transform(type -> type.add(MayOpenScopes.class)));
  }

  @BuildStep
  @Record(ExecutionTime.RUNTIME_INIT)
  void checkScopes(
      RowSieveRecorder recorder,
      BeanDiscoveryFinishedBuildItem beans,
      CombinedIndexBuildItem index) {
    ScopeRequests requests = new ScopeRequests(index.getComputingIndex());
    recorder.checkScopes(
        beans.beanStream().classBeans().stream()
            .map(BeanInfo::getImplClazz)
            .filter(requests::areIn)
            .map(type -> type.name().toString())
            .collect(Collectors.toList()));
  }

  @BuildStep
  void answerViolations(
      Capabilities present, BuildProducer<AdditionalIndexedClassesBuildItem> indexed) {
    if (present.isPresent(Capability.RESTEASY_REACTIVE) || present.isPresent(Capability.RESTEASY)) {
      // By name, since its supertype may be absent.
      indexed.produce(
          new AdditionalIndexedClassesBuildItem(
              BeanScopes.class.getPackageName() + ".ViolationMapper"));
    }
  }
}
