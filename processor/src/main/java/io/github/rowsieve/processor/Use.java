package io.github.rowsieve.processor;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.annotations.Right;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.AnnotationValue;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.util.Elements;
import org.jspecify.annotations.Nullable;

/** One of RowSieve's annotations where it stands, taken out of its container if it is repeated. */
record Use(
    Element element, AnnotationMirror mirror, Map<String, AnnotationValue> values, int repetition) {
  static Stream<Use> on(Element element, Elements elements) {
    return element.getAnnotationMirrors().stream()
        .filter(
            mirror ->
                mirror
                    .getAnnotationType()
                    .toString()
                    .startsWith(Right.class.getPackageName() + "."))
        .map(mirror -> of(element, mirror, elements, 0))
        .flatMap(use -> use.name().equals("List") ? use.repeated(elements) : Stream.of(use));
  }

  private Stream<Use> repeated(Elements elements) {
    List<AnnotationMirror> mirrors =
        items("value")
            .filter(AnnotationMirror.class::isInstance)
            .map(AnnotationMirror.class::cast)
            .toList();
    return IntStream.range(0, mirrors.size())
        .mapToObj(i -> of(element, mirrors.get(i), elements, i));
  }

  private static Use of(
      Element element, AnnotationMirror mirror, Elements elements, int repetition) {
    Map<String, AnnotationValue> values = new HashMap<>();
    elements
        .getElementValuesWithDefaults(mirror)
        .forEach((method, value) -> values.put(method.getSimpleName().toString(), value));
    return new Use(element, mirror, values, repetition);
  }

  String name() {
    return mirror.getAnnotationType().asElement().getSimpleName().toString();
  }

  /** The class that it stands on or in. */
  TypeElement type() {
    return (TypeElement)
        (element instanceof TypeElement ? element : requireNonNull(element.getEnclosingElement()));
  }

  @Nullable AnnotationValue value(String name) {
    return values.get(name);
  }

  /** Empty where the source has a compile error of its own. */
  String text(String name) {
    AnnotationValue value = values.get(name);
    return value != null && value.getValue() instanceof String text && !text.equals("<error>")
        ? text
        : "";
  }

  /** Strings, or the names of enum constants. */
  List<String> texts(String name) {
    return items(name)
        .map(
            item ->
                item instanceof VariableElement constant
                    ? constant.getSimpleName().toString()
                    : item.toString())
        .filter(text -> !text.equals("<error>"))
        .toList();
  }

  private Stream<Object> items(String name) {
    AnnotationValue value = values.get(name);
    return value != null && value.getValue() instanceof List<?> items
        ? items.stream().map(item -> ((AnnotationValue) item).getValue())
        : Stream.empty();
  }
}
