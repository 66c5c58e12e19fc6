package io.github.rowsieve.processor;

import java.util.Set;
import java.util.regex.Pattern;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;
import javax.tools.Diagnostic;

/**
 * Hibernate's own processor checks a repository's queries, and takes {@code select allowed} for a
 * syntax error. This says what to write instead.
 */
@SupportedAnnotationTypes({
  "jakarta.data.repository.Query",
  "org.hibernate.annotations.processing.HQL"
})
public final class RepositoryQueryProcessor extends AbstractProcessor {
  /** It is no keyword where it can be an attribute or an alias. */
  private static final Pattern KEYWORD =
      Pattern.compile(
          "(?is)\\bselect\\s++allowed\\b(?!\\s*+(?:[,.=<>!|]|$|(?:from|as|where|order)\\b))");

  /** For the compiler's service loader. */
  public RepositoryQueryProcessor() {}

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    for (TypeElement annotation : annotations) {
      for (Element method : round.getElementsAnnotatedWith(annotation)) {
        method.getAnnotationMirrors().stream()
            .filter(query -> query.getAnnotationType().asElement().equals(annotation))
            .filter(
                query ->
                    query.getElementValues().values().stream()
                        .anyMatch(text -> KEYWORD.matcher(String.valueOf(text.getValue())).find()))
            .forEach(
                query ->
                    processingEnv
                        .getMessager()
                        .printMessage(
                            Diagnostic.Kind.ERROR,
                            "Hibernate's processor cannot compile 'select allowed'. Leave the word out, and put @InMode(QueryMode.ALLOWED) on the method or the repository.",
                            method,
                            query));
      }
    }
    return false;
  }
}
