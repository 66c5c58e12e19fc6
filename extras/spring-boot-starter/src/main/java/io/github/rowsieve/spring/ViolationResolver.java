package io.github.rowsieve.spring;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Spring MVC would answer 500 to a violation from a controller, or from writing its result. */
final class ViolationResolver implements HandlerExceptionResolver, Ordered {
  private final Supplier<Stream<HandlerExceptionResolver>> all;

  ViolationResolver(Supplier<Stream<HandlerExceptionResolver>> all) {
    this.all = all;
  }

  @Override
  public @Nullable ModelAndView resolveException(
      HttpServletRequest request,
      HttpServletResponse response,
      @Nullable Object handler,
      Exception failure) {
    AccessDeniedException denied = Violations.translate(failure);
    if (denied == null) {
      return null;
    } else if (!response.isCommitted()) {
      response.resetBuffer();
    }
    // The application's own handlers come first; what none takes goes on to Spring Security.
    for (HandlerExceptionResolver other : all.get().toList()) {
      ModelAndView answer = other.resolveException(request, response, handler, denied);
      if (answer != null) {
        return answer;
      }
    }
    throw denied;
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }
}
