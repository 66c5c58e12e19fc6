package io.github.rowsieve.sample.web.ui;

import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import gg.jte.resolve.ResourceCodeResolver;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Renders pages with jte, which escapes every value for the place where it stands. */
public final class Templates implements AutoCloseable {
  private static final String PAGE = "page.jte";

  private final Path compiled;
  private final TemplateEngine engine;

  public Templates() {
    try {
      compiled = Files.createTempDirectory("rowsieve-sample");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    engine =
        TemplateEngine.create(
            new ResourceCodeResolver("templates"),
            compiled,
            ContentType.Html,
            Templates.class.getClassLoader());
    engine.prepareForRendering(PAGE);
  }

  String render(Page page) {
    StringOutput html = new StringOutput();
    engine.render(PAGE, page, html);
    return html.toString();
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.walk(compiled)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
