package io.github.rowsieve.spring.library;

import io.github.rowsieve.hibernate.RowSieve;
import java.util.List;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** A sample application whose policy is a bean. User a reads book 1, and user b book 2. */
@SpringBootApplication
public class LibraryApplication {
  public static ConfigurableApplicationContext start(Class<?> more, String... properties) {
    ConfigurableApplicationContext context =
        new SpringApplicationBuilder(LibraryApplication.class, more)
            .web(WebApplicationType.NONE)
            .properties(properties)
            .run();
    fill(context.getBean(Books.class));
    return context;
  }

  static void fill(Books books) {
    RowSieve.runPrivileged(() -> books.saveAll(List.of(new Book(1, "a"), new Book(2, "b"))));
  }
}
