package io.github.rowsieve.hibernate.internal.seam;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Resolves all that this package needs of Hibernate, at once and before anything else runs. */
public final class Seam {
  private static final boolean ENVERS =
      HibernateVersion.findClass("org.hibernate.envers.AuditReader") != null;

  /** By name, since they may not load beside an unsupported version. */
  static final List<String> CLASSES =
      Stream.of(
              "BulkStatement",
              "BulkStrategies",
              "CdiContainers",
              "CollectionFields",
              "CollectionMark",
              "EnversHooks",
              "EnversMappings",
              "FilterParameters",
              "FlushActions",
              "ForwardingSelect",
              "HqlTranslation",
              "InsertTargets",
              "JdbcBatches",
              "JoinedFetch",
              "Mappings",
              "OriginalBindings",
              "QueryTranslators",
              "ResultCheck",
              "ResultReaders",
              "SelectedKeys",
              "Selects",
              "SessionHooks",
              "SqlParameter",
              "StandardListeners",
              "StandardServices",
              "SubselectLoaders",
              "TreeCopy",
              "TreeField",
              "TreeNodes",
              "SessionExtension")
          .filter(name -> HibernateVersion.SINCE_7_4 || !name.equals("SessionExtension"))
          .filter(name -> hasEnvers() || !name.startsWith("Envers"))
          .map(name -> Seam.class.getPackageName() + "." + name)
          .toList();

  private static @Nullable List<String> lacking;

  private Seam() {}

  /** Each of Hibernate's ways into RowSieve starts with this. */
  public static synchronized void requireSupportedHibernate() {
    if (!HibernateVersion.isSupported()) {
      throw HibernateVersion.unsupported(List.of());
    } else if (ModuleLayer.boot().findModule("jdk.unsupported").isEmpty()) {
      throw new IllegalStateException(
          "RowSieve needs the JDK's module jdk.unsupported. Add 'requires jdk.unsupported;' to your module-info.java, and keep that module in an image that jlink builds.");
    } else if (lacking == null) {
      lacking = resolve();
    }
    if (!lacking.isEmpty()) {
      throw HibernateVersion.unsupported(lacking);
    }
  }

  /** Patch releases change internals too, so a supported series is not enough. */
  private static List<String> resolve() {
    Set<String> missing = new TreeSet<>();
    Linkage linkage = new Linkage();
    for (String name : CLASSES) {
      try {
        for (Class<?> type : Class.forName(name).getNestMembers()) {
          missing.addAll(linkage.missingFor(Class.forName(type.getName())));
        }
      } catch (ClassNotFoundException | LinkageError e) {
        missing.add(String.valueOf(e.getCause() == null ? e.getMessage() : e.getCause()));
      }
    }
    return List.copyOf(missing);
  }

  /** For a method that is intercepted by its name, and would otherwise be missed in silence. */
  public static void requireMethod(Class<?> owner, String name) {
    if (Stream.<Class<?>>iterate(owner, Objects::nonNull, Class::getSuperclass)
        .flatMap(
            type ->
                Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods())))
        .noneMatch(method -> method.getName().equals(name))) {
      throw HibernateVersion.unsupported(List.of(owner.getName() + "." + name));
    }
  }

  /** Whether Hibernate writes a full join for a database that has none. */
  public static boolean emulatesFullJoins() {
    return HibernateVersion.SINCE_7_4;
  }

  /** Whether Envers is on the class path. */
  public static boolean hasEnvers() {
    return ENVERS;
  }
}
