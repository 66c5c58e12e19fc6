package io.github.rowsieve.sample.web.trade;

import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import jakarta.persistence.EntityManager;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lets a form pick a row of a catalogue. */
public final class Choices {
  private Choices() {}

  /** The names that the user may read, by id. */
  public static Map<String, String> of(EntityManager session, Class<?> entity) {
    Map<String, String> names = new LinkedHashMap<>();
    session
        .createQuery(
            "select allowed e.id, e.name from " + entity.getSimpleName() + " e order by e.name",
            Object[].class)
        .getResultList()
        .forEach(row -> names.put(row[0].toString(), (String) row[1]));
    return names;
  }

  /** A forbidden row that is chosen already stays a choice, so that saving does not lose it. */
  static <T> @Nullable T reference(
      Form form,
      EntityManager session,
      String name,
      String label,
      Class<T> entity,
      @Nullable T current) {
    String first =
        current == null
            ? ""
            : session
                .getEntityManagerFactory()
                .getPersistenceUnitUtil()
                .getIdentifier(current)
                .toString();
    Map<String, String> options = new LinkedHashMap<>(Map.of("", ""));
    options.putAll(of(session, entity));
    options.putIfAbsent(first, Cell.NOT_FOUND.text());
    String chosen = form.choice(name, label, options, first);
    return chosen.isEmpty() ? null : session.getReference(entity, Long.valueOf(chosen));
  }
}
