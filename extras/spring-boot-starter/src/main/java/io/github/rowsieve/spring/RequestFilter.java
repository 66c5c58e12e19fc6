package io.github.rowsieve.spring;

import io.github.rowsieve.hibernate.RowSieve;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Stands inside Spring Security's filters. It ends the scopes that a request leaves open, and
 * translates the violations that no handler sees, as from a view.
 */
final class RequestFilter implements Filter {
  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    List<Exception> failures = new ArrayList<>(0);
    RowSieve.runConfined(
        () -> {
          try {
            // A transactional test, or a filter further out, opens its session before the sign-in.
            BoundSessions.refreshAccess();
            chain.doFilter(request, response);
          } catch (IOException | ServletException | RuntimeException failure) {
            failures.add(Objects.requireNonNullElse(Violations.translate(failure), failure));
          }
        });
    for (Exception failure : failures) {
      if (failure instanceof IOException io) {
        throw io;
      } else if (failure instanceof ServletException servlet) {
        throw servlet;
      }
      throw (RuntimeException) failure;
    }
  }
}
