package io.github.rowsieve.junit;

import io.github.rowsieve.UserAccess;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.UUID;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;

/** Reads the parameters of {@link WithAccess}. */
final class ParameterText {
  private static final Pattern ASSIGNMENT = Pattern.compile("(?s)\\s*&?([^=\\s]+)\\s*=(.*)");
  private static final Pattern ITEM = Pattern.compile("'(?:[^']|'')*'|[^,\\s]+");

  private ParameterText() {}

  static UserAccess addTo(UserAccess access, String text) {
    Matcher parts = ASSIGNMENT.matcher(text);
    try {
      if (!parts.matches()) {
        throw new IllegalArgumentException("no name");
      }
      return access.with(parts.group(1), value(parts.group(2).strip()));
    } catch (IllegalArgumentException | DateTimeParseException unreadable) {
      throw new ExtensionConfigurationException(
          "@WithAccess cannot read the parameter \""
              + text
              + "\". Write Name = 7, 1.5, true, null, 2026-01-31, 'text' or [1, 2].",
          unreadable);
    }
  }

  private static @Nullable Object value(String text) {
    if (text.startsWith("[") && text.endsWith("]")) {
      return ITEM.matcher(text.substring(1, text.length() - 1))
          .results()
          .map(MatchResult::group)
          .map(ParameterText::value)
          .toList();
    } else if (text.matches("(?s)'(?:[^']|'')*'")) {
      return text.substring(1, text.length() - 1).replace("''", "'");
    } else if (text.matches("-?\\d+")) {
      return Long.valueOf(text);
    } else if (text.matches("\\d{4}-\\d\\d-\\d\\d")) {
      return LocalDate.parse(text);
    } else if (text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
      return UUID.fromString(text);
    }
    return switch (text) {
      case "null" -> null;
      case "true", "false" -> Boolean.valueOf(text);
      default -> new BigDecimal(text);
    };
  }
}
