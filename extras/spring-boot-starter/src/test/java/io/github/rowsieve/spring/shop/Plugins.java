package io.github.rowsieve.spring.shop;

import io.github.rowsieve.annotations.SafeMode;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** A bean that has no proxy of Spring's. */
@Component
@SafeMode
public class Plugins {
  public <T> T run(Supplier<T> untrusted) {
    return untrusted.get();
  }
}
