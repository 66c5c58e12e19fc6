package io.github.rowsieve.hibernate.support;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** Collects what RowSieve logs. */
public final class Warnings extends Handler {
  private final List<String> messages = new ArrayList<>();

  public static List<String> during(Runnable action) {
    Warnings warnings = new Warnings();
    Logger logger = Logger.getLogger("io.github.rowsieve");
    logger.addHandler(warnings);
    try {
      action.run();
    } finally {
      logger.removeHandler(warnings);
    }
    return warnings.messages;
  }

  @Override
  public void publish(LogRecord record) {
    messages.add(new java.util.logging.SimpleFormatter().formatMessage(record));
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
