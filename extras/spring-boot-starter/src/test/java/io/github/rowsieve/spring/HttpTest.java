package io.github.rowsieve.spring;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.rowsieve.spring.shop.ShopApplication;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * A real application over HTTP. It has one worker thread, so whatever a request leaves would show.
 */
class HttpTest {
  private final HttpClient client = HttpClient.newHttpClient();
  private String address;

  private String send(String user, String method, String path) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(address + path))
            .method(method, HttpRequest.BodyPublishers.noBody());
    if (user != null) {
      request.header(
          "Authorization",
          "Basic "
              + Base64.getEncoder()
                  .encodeToString((user + ":sample").getBytes(StandardCharsets.UTF_8)));
    }
    HttpResponse<String> response =
        client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    return response.statusCode() == 200 ? response.body() : String.valueOf(response.statusCode());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eachUserGetsTheirOwnAndIsRefusedTheRest(boolean openInView) throws Exception {
    try (ConfigurableApplicationContext context =
        ShopApplication.builder(
                "spring.jpa.open-in-view=" + openInView,
                "server.tomcat.threads.max=1",
                "server.tomcat.threads.min-spare=1")
            .run()) {
      ShopApplication.resetData(context);
      address = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");

      assertThat(send("a", "GET", "/careless")).isEmpty();
      assertThat(send("a", "GET", "/invoices")).isEqualTo("[1,3,5]");
      assertThat(send("b", "GET", "/invoices")).isEqualTo("[2,4,6]");
      assertThat(send("guest", "GET", "/invoices")).isEqualTo("403");
      assertThat(send(null, "GET", "/invoices")).isEqualTo("401");
      for (String way : List.of("status", "direct", "view")) {
        assertThat(send("a", "GET", "/invoices/1/" + way)).as(way).isEqualTo("open");
        assertThat(send("b", "GET", "/invoices/1/" + way)).as(way).isEqualTo("403");
      }
      assertThat(send("a", "POST", "/invoices/1/owner/1")).isEmpty();
      assertThat(send("a", "POST", "/invoices/1/owner/2")).as("refused at commit").isEqualTo("403");
      assertThat(send("b", "GET", "/invoices")).isEqualTo("[2,4,6]");
      if (openInView) {
        assertThat(send("a", "GET", "/invoices/1"))
            .as("an unreadable reference")
            .contains("\"owner\":{\"id\":1}");
      }
    }
  }
}
