package io.github.rowsieve.quarkus.sample;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import org.junit.jupiter.api.Test;

/**
 * The user is looked up only when an endpoint asks, in a session that must not wait for that user.
 */
@QuarkusTest
class LazySignInTest {
  @Inject Desk desk;

  @TestHTTPResource("/tickets/own")
  URI address;

  @Test
  void theLookUpEndsAndItsUserCounts() throws Exception {
    desk.reset();
    HttpRequest request =
        HttpRequest.newBuilder(address)
            .timeout(Duration.ofSeconds(30))
            .header(
                "Authorization",
                "Basic "
                    + Base64.getEncoder()
                        .encodeToString("a:sample".getBytes(StandardCharsets.UTF_8)))
            .build();
    assertThat(
            HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body())
        .isEqualTo("[1, 3]");
  }
}
