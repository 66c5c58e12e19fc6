package io.github.rowsieve.hibernate.access;

import static io.github.rowsieve.hibernate.support.Shop.ANN;
import static io.github.rowsieve.hibernate.support.Shop.ownPartners;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.rowsieve.annotations.Privileged;
import io.github.rowsieve.annotations.SafeMode;
import io.github.rowsieve.cdi.RowSieveExtension;
import io.github.rowsieve.hibernate.MethodScopes;
import io.github.rowsieve.hibernate.RowSieve;
import io.github.rowsieve.hibernate.support.Database;
import io.github.rowsieve.hibernate.support.Shop;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The annotations on methods, on plain objects and under Weld. */
class MethodScopesTest {
  @RegisterExtension static final Database db = Shop.database();

  private final List<SeContainer> containers = new ArrayList<>();

  enum Way {
    SUBCLASS,
    WELD
  }

  private SeContainer weld(Class<?> bean) {
    SeContainer container =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addExtensions(new RowSieveExtension())
            .addBeanClasses(bean)
            .initialize();
    containers.add(container);
    return container;
  }

  private <T> T create(Way way, Class<T> type) {
    return way == Way.SUBCLASS ? RowSieve.intercepted(type) : weld(type).select(type).get();
  }

  @AfterEach
  void stop() {
    containers.forEach(SeContainer::close);
  }

  @ParameterizedTest
  @EnumSource
  void aMethodRunsInTheScopeThatItOrWhatItOverridesAsksFor(Way way) {
    Services.ByMethod service = create(way, Services.ByMethod.class);
    Services.Handler<Integer> handler = service;
    assertThat(List.of(service.privileged(), service.handle(1), handler.handle(1)))
        .containsOnly("privileged");
    assertThat(
            List.of(
                service.safe(), handler.byDefault(), RowSieve.callInSafeMode(service::privileged)))
        .containsOnly("safe");
    assertThat(List.of(service.plain(), service.handle("text"))).containsOnly("plain");
    assertThatThrownBy(service::fail).isExactlyInstanceOf(IOException.class);
    assertThat(Services.scope()).isEqualTo("plain");

    db.start(ownPartners());
    assertThat(
            db.<String>call(ANN, em -> service.query(em, "select name from Partner order by id")))
        .isEqualTo("Alder Cedar");
  }

  @ParameterizedTest
  @EnumSource
  void aClassCoversItsMethodsAndItsSubclasses(Way way) {
    Services.Subclass service = create(way, Services.Subclass.class);
    assertThat(List.of(service.inherited(), service.own(), service.untrusted(), service.toString()))
        .containsExactly("privileged", "privileged", "safe", "plain");
  }

  @ParameterizedTest
  @EnumSource
  void whatCannotBeInterceptedIsAnError(Way way) {
    Map.of(
            Services.FinalMethod.class, "the method post is final",
            Services.PrivateMethod.class, "the method post is private",
            Services.StaticMethod.class, "the method post is static",
            Services.FinalMethodOfClass.class, "the method post is final",
            Services.FinalClass.class, "the class is final",
            Services.Both.class, "has both @Privileged and @SafeMode")
        .forEach(
            (type, problem) ->
                assertThatThrownBy(() -> create(way, type))
                    .hasMessageContainingAll(type.getName(), problem));
  }

  static class WithArguments {
    private final String label;

    WithArguments(String name, int count) {
      label = name + count;
    }

    WithArguments(String name) {
      throw new IllegalStateException(name);
    }

    String outer() {
      return label + " " + inner();
    }

    @Privileged
    protected String inner() {
      return Services.scope();
    }
  }

  @Test
  void aSubclassTakesConstructorArgumentsAndInterceptsItsOwnCalls() {
    assertThat(RowSieve.intercepted(WithArguments.class, "a", 1).outer())
        .isEqualTo("a1 privileged");
    assertThatThrownBy(() -> RowSieve.intercepted(WithArguments.class, "own failure"))
        .hasMessage("own failure");
    assertThatThrownBy(() -> RowSieve.intercepted(WithArguments.class, 1, 1))
        .hasMessageContaining("exactly one constructor");
    assertThatThrownBy(() -> RowSieve.intercepted(ArrayList.class))
        .hasMessageContaining("with @Privileged");
  }

  static class Producers {
    @Produces
    Services.ByMethod bare() {
      return new Services.ByMethod();
    }

    @Produces
    Services.ByClass intercepted() {
      return RowSieve.intercepted(Services.ByClass.class);
    }
  }

  @Test
  void aProducersObjectMustBeInterceptedAlready() {
    SeContainer container = weld(Producers.class);
    assertThat(container.select(Services.ByClass.class).get().inherited()).isEqualTo("privileged");
    assertThatThrownBy(() -> container.select(Services.ByMethod.class).get())
        .hasMessageContaining("does not intercept what a producer returns");
  }

  @SafeMode
  interface Plugin {
    void run();
  }

  @SafeMode
  static class StartsItself {
    @jakarta.annotation.PostConstruct
    void start() {}
  }

  @Test
  void lambdasAndLifeCycleCallbacksAreRefusedByName() {
    Plugin lambda = () -> {};

    assertThatThrownBy(() -> MethodScopes.of(lambda.getClass()))
        .hasMessageContaining("it is a lambda");
    assertThatThrownBy(() -> MethodScopes.of(StartsItself.class))
        .hasMessageContaining("the method start is a life-cycle callback");
  }
}
