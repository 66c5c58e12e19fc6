package io.github.rowsieve.processor;

import io.github.rowsieve.annotations.OneCName;
import io.github.rowsieve.internal.text.Names;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import javax.annotation.processing.ProcessingEnvironment;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import org.jspecify.annotations.Nullable;

/** What the source tells of entities. It errs towards more attributes than the mapping has. */
final class Attributes {
  private static final String ENTITY = "jakarta.persistence.Entity";

  private final ProcessingEnvironment environment;
  private final Map<String, List<TypeElement>> entities = new HashMap<>();

  Attributes(ProcessingEnvironment environment, Set<? extends Element> roots) {
    this.environment = environment;
    ElementFilter.typesIn(roots).forEach(this::add);
  }

  private void add(TypeElement type) {
    if (isEntity(type)) {
      entities.computeIfAbsent(Names.fold(entityName(type)), unused -> new ArrayList<>()).add(type);
    }
    ElementFilter.typesIn(type.getEnclosedElements()).forEach(this::add);
  }

  /** The one entity of that name among those being compiled. */
  @Nullable TypeElement entity(String name) {
    List<TypeElement> named = entities.getOrDefault(Names.fold(name), List.of());
    return named.size() == 1 ? named.get(0) : null;
  }

  static boolean isEntity(TypeElement type) {
    return annotation(type, ENTITY).isPresent();
  }

  static String entityName(TypeElement type) {
    return annotation(type, ENTITY).stream()
        .flatMap(entity -> entity.getElementValues().values().stream())
        .map(name -> name.getValue().toString())
        .filter(name -> !name.isEmpty())
        .findFirst()
        .orElse(type.getSimpleName().toString());
  }

  private static Optional<AnnotationMirror> annotation(Element element, String name) {
    return element.getAnnotationMirrors().stream()
        .filter(mirror -> mirror.getAnnotationType().toString().equals(name))
        .<AnnotationMirror>map(mirror -> mirror)
        .findFirst();
  }

  /** The type of each field and getter, inherited ones too, by its Java name and its 1C name. */
  Map<String, TypeMirror> of(TypeElement type) {
    Map<String, TypeMirror> attributes = new TreeMap<>();
    for (TypeMirror parent : environment.getTypeUtils().directSupertypes(type.asType())) {
      if (environment.getTypeUtils().asElement(parent) instanceof TypeElement inherited
          && !inherited.getQualifiedName().contentEquals("java.lang.Object")) {
        attributes.putAll(of(inherited));
      }
    }
    for (Element member : type.getEnclosedElements()) {
      String name = member.getSimpleName().toString();
      TypeMirror held = member.getKind().isField() ? member.asType() : null;
      if (member instanceof ExecutableElement method
          && method.getParameters().isEmpty()
          && name.matches("(get|is).+")) {
        String property = name.replaceFirst("get|is", "");
        name = Character.toLowerCase(property.charAt(0)) + property.substring(1);
        held = method.getReturnType();
      }
      if (held != null && !member.getModifiers().contains(Modifier.STATIC)) {
        OneCName oneC = member.getAnnotation(OneCName.class);
        attributes.putIfAbsent(name, held);
        attributes.putIfAbsent(oneC == null ? name : oneC.value(), held);
      }
    }
    return attributes;
  }

  /** The entity or embeddable that an attribute holds, or holds a collection of. */
  static @Nullable TypeElement target(TypeMirror type) {
    if (!(type instanceof DeclaredType declared)
        || !(declared.asElement() instanceof TypeElement element)) {
      return null;
    } else if (isEntity(element)
        || annotation(element, "jakarta.persistence.Embeddable").isPresent()) {
      return element;
    }
    List<? extends TypeMirror> arguments = declared.getTypeArguments();
    return arguments.isEmpty() ? null : target(arguments.get(arguments.size() - 1));
  }
}
