import japicmp.cli.JApiCli.ClassPathMode;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiField;
import japicmp.model.JApiMethod;
import japicmp.output.OutputFilter;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.io.IOException;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.Target;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.bytecode.AnnotationDefaultAttribute;
import javassist.bytecode.AnnotationsAttribute;

/**
 * Compares released jars with new ones through japicmp, and adds what that does not judge: the
 * defaults and uses of annotations, and the values of constants. Each module takes four arguments:
 * the released jar, a file with its class path, and the same two for the new one.
 */
final class Compare {
  private Compare() {}

  public static void main(String[] args) throws IOException, ClassNotFoundException {
    if (args.length == 0 || args.length % 4 != 0) {
      throw new IllegalArgumentException("Give two jars, each with its class path, per module.");
    }
    boolean intact = true;
    for (int i = 0; i < args.length; i += 4) {
      intact &= isIntact(options(args[i], args[i + 1], args[i + 2], args[i + 3]));
    }
    System.exit(intact ? 0 : 1);
  }

  private static Options options(String oldJar, String oldPath, String newJar, String newPath)
      throws IOException {
    Options options = Options.newDefault();
    options.setOldArchives(List.of(new JApiCmpArchive(new File(oldJar), "released")));
    options.setNewArchives(List.of(new JApiCmpArchive(new File(newJar), "new")));
    options.setClassPathMode(ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(classPath(oldJar, oldPath));
    options.setNewClassPath(classPath(newJar, newPath));
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.addExcludeFromArgument(Optional.of("*.internal"), false);
    options.setOutputOnlyModifications(true);
    return options;
  }

  private static Optional<String> classPath(String jar, String file) throws IOException {
    return Optional.of(jar + File.pathSeparator + Files.readString(Path.of(file)).strip());
  }

  private static boolean isIntact(Options options) throws ClassNotFoundException {
    String jar = options.getOldArchives().get(0).getFile().orElseThrow().getName();
    List<JApiClass> types =
        new JarArchiveComparator(JarArchiveComparatorOptions.of(options))
            .compare(options.getOldArchives(), options.getNewArchives());
    List<JApiClass> released =
        types.stream()
            .filter(type -> isApi(type.getOldClass().map(CtClass::getModifiers)))
            .toList();
    if (released.isEmpty()) {
      throw new IllegalStateException(jar + " has no API to compare.");
    }
    System.out.println(jar + ": " + released.size() + " public types");

    List<String> breaks = new ArrayList<>();
    for (JApiClass type : released) {
      if (type.getNewClass().isPresent()) {
        compareConstants(type, breaks);
        if (type.getOldClass().orElseThrow().isAnnotation()) {
          compareMembers(type, breaks);
          compareUses(type.getOldClass().orElseThrow(), type.getNewClass().orElseThrow(), breaks);
        }
      }
    }
    new OutputFilter(options).filter(types);
    types.removeIf(type -> type.isBinaryCompatible() && type.isSourceCompatible());
    if (!types.isEmpty()) {
      breaks.add(new StdoutOutputGenerator(options, types).generate());
    }
    breaks.forEach(System.out::println);
    return breaks.isEmpty();
  }

  private static boolean isApi(Optional<Integer> modifiers) {
    return modifiers
        .filter(bits -> Modifier.isPublic(bits) || Modifier.isProtected(bits))
        .isPresent();
  }

  /** A constant's value is compiled into the classes that use it. */
  private static void compareConstants(JApiClass type, List<String> breaks) {
    for (JApiField field : type.getFields()) {
      Optional<Object> old = field.getOldFieldOptional().map(CtField::getConstantValue);
      if (isApi(field.getOldFieldOptional().map(CtField::getModifiers))
          && old.isPresent()
          && !old.equals(field.getNewFieldOptional().map(CtField::getConstantValue))) {
        breaks.add(
            type.getFullyQualifiedName() + "." + field.getName() + " is no longer " + old.get());
      }
    }
  }

  private static void compareMembers(JApiClass annotation, List<String> breaks) {
    for (JApiMethod member : annotation.getMethods()) {
      String name = annotation.getFullyQualifiedName() + "." + member.getName();
      Optional<String> old = member.getOldMethod().flatMap(Compare::defaultOf);
      Optional<String> now = member.getNewMethod().flatMap(Compare::defaultOf);
      if (old.isPresent() && !old.equals(now)) {
        breaks.add(name + " has lost its default " + old.get());
      } else if (member.getOldMethod().isEmpty() && now.isEmpty()) {
        breaks.add(name + " is new and has no default");
      } else if (member.getOldMethod().isEmpty()) {
        // It is no method that users would have to implement.
        member.getCompatibilityChanges().clear();
      }
    }
  }

  private static Optional<String> defaultOf(CtMethod member) {
    return Optional.ofNullable(member.getMethodInfo2().getAttribute(AnnotationDefaultAttribute.tag))
        .map(Object::toString);
  }

  private static void compareUses(CtClass old, CtClass now, List<String> breaks)
      throws ClassNotFoundException {
    for (Class<?> kind : List.of(Retention.class, Repeatable.class, Inherited.class)) {
      Optional<String> was = annotationOn(old, kind);
      if (was.isPresent() && !was.equals(annotationOn(now, kind))) {
        breaks.add(old.getName() + " has lost " + was.get());
      }
    }
    if (!targets(now).containsAll(targets(old))) {
      breaks.add(old.getName() + " may no longer stand on each of " + targets(old));
    }
  }

  private static Optional<String> annotationOn(CtClass type, Class<?> kind) {
    return Optional.ofNullable(type.getClassFile2().getAttribute(AnnotationsAttribute.visibleTag))
        .map(all -> ((AnnotationsAttribute) all).getAnnotation(kind.getName()))
        .map(Object::toString);
  }

  private static List<ElementType> targets(CtClass annotation) throws ClassNotFoundException {
    return List.of(
        annotation.getAnnotation(Target.class) instanceof Target target
            ? target.value()
            : ElementType.values());
  }
}
