package io.github.rowsieve.hibernate.support;

import java.time.ZoneId;
import java.util.TimeZone;
import org.h2.util.DateTimeUtils;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Runs a test class in a zone with summer time. It must come before the {@link Database}. */
public final class JvmZone implements BeforeAllCallback, AfterAllCallback {
  public static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  private TimeZone before;

  @Override
  public void beforeAll(ExtensionContext context) {
    before = TimeZone.getDefault();
    set(TimeZone.getTimeZone(BERLIN));
  }

  @Override
  public void afterAll(ExtensionContext context) {
    set(before);
  }

  private static void set(TimeZone zone) {
    TimeZone.setDefault(zone);
    DateTimeUtils.resetCalendar();
  }
}
