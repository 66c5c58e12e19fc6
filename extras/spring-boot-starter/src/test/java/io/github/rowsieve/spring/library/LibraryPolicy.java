package io.github.rowsieve.spring.library;

import io.github.rowsieve.Policy;
import io.github.rowsieve.annotations.Right;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration
public class LibraryPolicy {
  @Bean
  Policy policy() {
    return Policy.builder()
        .functionalOption("Open", false)
        .allow(
            "USER",
            Book.class,
            "reader = &Username OR &Open",
            Right.READ,
            Right.INSERT,
            Right.UPDATE)
        .build();
  }
}
