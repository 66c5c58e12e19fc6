package io.github.rowsieve.hibernate.internal.cdibeans;

import io.github.rowsieve.cdi.RowSieveExtension;
import io.github.rowsieve.hibernate.internal.methods.DeclaredScopes;
import io.github.rowsieve.hibernate.internal.seam.ServiceFiles;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.Extension;
import java.util.List;

/** Without the extension, a {@code @SafeMode} method would run with its caller's privilege. */
final class LostExtension {
  private LostExtension() {}

  /** A server may build its persistence units before its container can answer. */
  static void refuseIfReady(BeanManager beans) {
    try {
      hasExtension(beans);
    } catch (RuntimeException notReady) {
      return;
    }
    refuse(beans);
  }

  /** Throws if beans ask for scopes that nothing opens. */
  static void refuse(BeanManager beans) {
    if (hasExtension(beans)) {
      return;
    }
    List<String> asking =
        beans.getBeans(Object.class, Any.Literal.INSTANCE).stream()
            .<Class<?>>map(Bean::getBeanClass)
            .filter(type -> !DeclaredScopes.of(type).isEmpty())
            .map(Class::getName)
            .distinct()
            .sorted()
            .toList();
    if (!asking.isEmpty()) {
      throw new IllegalStateException(
          "RowSieve cannot open the scopes of "
              + String.join(" and ", asking)
              + ", because the container lacks "
              + RowSieveExtension.class.getName()
              + ". With discovery switched off, add it by hand. Otherwise its entry is missing from META-INF/services/"
              + Extension.class.getName()
              + ". "
              + ServiceFiles.REMEDY);
    }
  }

  private static boolean hasExtension(BeanManager beans) {
    return !beans.getBeans(RowSieveExtension.class, Any.Literal.INSTANCE).isEmpty();
  }
}
