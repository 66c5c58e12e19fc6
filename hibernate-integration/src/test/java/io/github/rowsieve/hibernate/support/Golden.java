package io.github.rowsieve.hibernate.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Compares text with a file. {@code -Dgolden.update=true} writes the file instead. */
public final class Golden {
  private static final String MYSQL_HINT = " /*+ no_semijoin() */";

  private Golden() {}

  public static void assertMatches(String name, Object actual) {
    Path file = Path.of("src/test/resources/golden", name);
    String text = actual.toString().replace(MYSQL_HINT, "").stripTrailing() + "\n";
    try {
      if (Boolean.getBoolean("golden.update")) {
        Files.createDirectories(file.getParent());
        Files.writeString(file, text);
      }
      assertThat(text).isEqualToNormalizingNewlines(Files.readString(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
