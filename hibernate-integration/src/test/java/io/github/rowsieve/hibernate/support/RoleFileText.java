package io.github.rowsieve.hibernate.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a role file for tests, as Designer does. Each call adds a line. */
public final class RoleFileText {
  private final StringBuilder body = new StringBuilder();

  public RoleFileText forNewObjects() {
    body.append("<setForNewObjects>true</setForNewObjects>\n");
    return this;
  }

  /** Takes restrictions as made by {@link #rule}. */
  public RoleFileText grant(String object, String right, String... restrictions) {
    return right(object, right, true, restrictions);
  }

  public RoleFileText right(String object, String right, boolean value, String... restrictions) {
    body.append(
        "<object><name>%s</name><right><name>%s</name><value>%s</value>%s</right></object>\n"
            .formatted(object, right, value, String.join("", restrictions)));
    return this;
  }

  public RoleFileText template(String name, String text) {
    body.append(
        "<restrictionTemplate><name>"
            + name
            + "</name>"
            + condition(text)
            + "</restrictionTemplate>\n");
    return this;
  }

  public static String rule(String text, String... fields) {
    return Stream.of(fields)
        .map(field -> "<field>" + field + "</field>")
        .collect(
            Collectors.joining(
                "", "<restrictionByCondition>", condition(text) + "</restrictionByCondition>"));
  }

  private static String condition(String text) {
    return "<condition>" + text.replace("&", "&amp;").replace("<", "&lt;") + "</condition>";
  }

  public Path save(Path folder, String file) {
    try {
      Files.createDirectories(folder.resolve(file).getParent());
      return Files.writeString(folder.resolve(file), toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return "<Rights xmlns=\"http://v8.1c.ru/8.2/roles\">\n" + body + "</Rights>\n";
  }
}
