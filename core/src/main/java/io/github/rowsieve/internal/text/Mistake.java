package io.github.rowsieve.internal.text;

import static java.util.stream.Collectors.joining;

import io.github.rowsieve.RuleException;
import java.util.List;

/** Carries problems from a compiler stage to the caller that knows whose rule it is. */
public final class Mistake extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient List<Problem> problems;

  public Mistake(Problem problem) {
    this(List.of(problem));
  }

  public Mistake(List<Problem> problems) {
    super(problems.get(0).message(), null, false, false);
    this.problems = List.copyOf(problems);
  }

  public List<Problem> problems() {
    return problems;
  }

  public RuleException about(String subject) {
    return new RuleException(
        problems.stream().map(p -> p.render(subject)).collect(joining("\n\n")));
  }
}
