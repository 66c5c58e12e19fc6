package io.github.rowsieve.internal.model;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How values stand in the database.
 *
 * @param form equal for two types whose stored values may be compared as they are
 * @param ordered whether the stored values sort like the values themselves
 * @param zone for a date, the zone of its digits; null if the database keeps an absolute time
 */
public record Storage(Encoding encoding, Object form, boolean ordered, @Nullable ZoneId zone) {

  /** What SQL must do to get at a value. */
  public enum Encoding {
    /** Nothing. */
    PLAIN,
    /** A date with no time. */
    DAY,
    /** A number or a UUID, written out. */
    TEXT,
    /** A UUID as 16 bytes. */
    BYTES,
    /** Only Java can tell, as with a converter. */
    CODED
  }

  /**
   * How SQL holds a value that no column has a say in. An enum is its ordinal, an {@code Instant}
   * has the digits of UTC, and any other date those of the JVM's zone.
   */
  public static Storage computed(ValueType type) {
    return type.is(ValueType.Kind.DATE)
        ? time(type.javaType() == Instant.class ? ZoneOffset.UTC : ZoneId.systemDefault())
        : new Storage(Encoding.PLAIN, type.kind(), true, null);
  }

  public static Storage time(@Nullable ZoneId zone) {
    ZoneId normal = zone == null ? null : zone.normalized();
    return new Storage(
        Encoding.PLAIN, Objects.requireNonNullElse(normal, "absolute"), true, normal);
  }

  /** A day starts at midnight in the JVM's zone. */
  public static Storage day() {
    ZoneId zone = ZoneId.systemDefault().normalized();
    return new Storage(Encoding.DAY, zone, true, zone);
  }

  public boolean is(Encoding other) {
    return encoding == other;
  }

  public boolean isLike(Storage other) {
    return form.equals(other.form);
  }
}
