package io.github.rowsieve.sample.web.admin;

import static java.util.Objects.requireNonNull;

import io.github.rowsieve.groups.Permission;
import io.github.rowsieve.groups.Restriction;
import io.github.rowsieve.sample.web.data.Organization;
import io.github.rowsieve.sample.web.data.PartnerGroup;
import io.github.rowsieve.sample.web.data.Roles;
import io.github.rowsieve.sample.web.trade.Choices;
import io.github.rowsieve.sample.web.ui.Cell;
import io.github.rowsieve.sample.web.ui.Form;
import io.github.rowsieve.sample.web.ui.Visit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Shows and reads the restrictions of a profile or an access group. */
final class RestrictionFields {
  private static final String NONE = "No restriction";
  private static final String DENIED = "All denied except";
  private static final String ALLOWED = "All allowed except";
  private static final List<String> COLUMNS = List.of("List", "Read", "Write");

  /** For each kind, its values' names by id. */
  private final Map<String, Map<String, String>> values = new TreeMap<>();

  RestrictionFields(Visit visit) {
    visit.run(
        session -> {
          values.put(Roles.ORGANIZATION_KIND, Choices.of(session, Organization.class));
          values.put(Roles.PARTNERS_KIND, Choices.of(session, PartnerGroup.class));
        });
    requireNonNull(values.get(Roles.PARTNERS_KIND))
        .put(String.valueOf(Restriction.EMPTY), "(no access group)");
  }

  Map<String, Restriction> addTo(Form form, Map<String, Restriction> current, String ifNone) {
    Map<String, Restriction> entered = new TreeMap<>();
    values.forEach(
        (kind, names) -> {
          Restriction now = current.get(kind);
          String mode =
              form.choice(
                  kind,
                  "Access kind: " + kind,
                  Form.options(Stream.of(ifNone, DENIED, ALLOWED)),
                  now == null ? ifNone : modeOf(now));
          Set<String> ticked =
              form.grid(
                  kind + "Values",
                  "Exceptions",
                  names,
                  COLUMNS,
                  now == null ? List.of() : ticksOf(now));
          form.check(
              kind,
              !mode.equals(ifNone) || ticked.isEmpty(),
              "Choose what the ticked values are exceptions to, or untick them.");
          if (!mode.equals(ifNone)) {
            entered.put(kind, restriction(mode.equals(ALLOWED), names.keySet(), ticked));
          }
        });
    return entered;
  }

  Map<String, Restriction> addTo(Form form, Map<String, Restriction> current) {
    return addTo(form, current, NONE);
  }

  String describe(Map<String, Restriction> restrictions) {
    return restrictions.entrySet().stream()
        .map(kind -> describe(kind.getKey(), kind.getValue()))
        .collect(Collectors.joining("; "));
  }

  private String describe(String kind, Restriction restriction) {
    StringJoiner listed = new StringJoiner(", ").setEmptyValue("none");
    restriction
        .exceptions()
        .keySet()
        .forEach(
            value -> {
              List<String> excepted = excepted(restriction, value);
              listed.add(
                  values
                          .getOrDefault(kind, Map.of())
                          .getOrDefault(value.toString(), Cell.NOT_FOUND.text())
                      + (excepted.size() == COLUMNS.size()
                          ? ""
                          : " (" + String.join(", ", excepted).toLowerCase(Locale.ROOT) + ")"));
            });
    return kind + ": " + modeOf(restriction).toLowerCase(Locale.ROOT) + " " + listed;
  }

  private static String modeOf(Restriction restriction) {
    return restriction.allAllowed() ? ALLOWED : DENIED;
  }

  private static List<String> excepted(Restriction restriction, long value) {
    return COLUMNS.stream()
        .filter(column -> restriction.allows(value, permission(column)) != restriction.allAllowed())
        .toList();
  }

  private static List<String> ticksOf(Restriction restriction) {
    return restriction.exceptions().keySet().stream()
        .flatMap(value -> excepted(restriction, value).stream().map(column -> value + ":" + column))
        .toList();
  }

  private static Restriction restriction(
      boolean allAllowed, Set<String> values, Set<String> ticked) {
    Map<Long, Set<Permission>> exceptions = new HashMap<>();
    for (String value : values) {
      if (COLUMNS.stream().anyMatch(column -> ticked.contains(value + ":" + column))) {
        exceptions.put(
            Long.valueOf(value),
            COLUMNS.stream()
                .filter(column -> ticked.contains(value + ":" + column) != allAllowed)
                .map(RestrictionFields::permission)
                .collect(Collectors.toSet()));
      }
    }
    return new Restriction(allAllowed, exceptions);
  }

  private static Permission permission(String column) {
    return Permission.valueOf(column.toUpperCase(Locale.ROOT));
  }
}
