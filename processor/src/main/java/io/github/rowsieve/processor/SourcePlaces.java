package io.github.rowsieve.processor;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ModifiersTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.List;
import javax.annotation.processing.ProcessingEnvironment;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * Reports on one of several repeated annotations, which javac's messager would put on their class.
 */
final class SourcePlaces {
  private SourcePlaces() {}

  /** Tells whether it found the annotation. Other compilers than javac throw. */
  static boolean report(ProcessingEnvironment environment, Use use, String message) {
    Trees trees = Trees.instance(environment);
    TreePath path = trees.getPath(use.element());
    ModifiersTree modifiers = path == null ? null : modifiersOf(path.getLeaf());
    if (path == null || modifiers == null) {
      return false;
    }
    List<? extends AnnotationTree> alike =
        modifiers.getAnnotations().stream()
            .filter(annotation -> ("." + annotation.getAnnotationType()).endsWith("." + use.name()))
            .toList();
    if (use.repetition() >= alike.size()) {
      return false;
    }
    trees.printMessage(
        Diagnostic.Kind.ERROR, message, alike.get(use.repetition()), path.getCompilationUnit());
    return true;
  }

  private static @Nullable ModifiersTree modifiersOf(Tree declaration) {
    if (declaration instanceof ClassTree type) {
      return type.getModifiers();
    } else if (declaration instanceof MethodTree method) {
      return method.getModifiers();
    }
    return declaration instanceof VariableTree field ? field.getModifiers() : null;
  }
}
