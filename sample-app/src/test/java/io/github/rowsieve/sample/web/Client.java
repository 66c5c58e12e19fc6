package io.github.rowsieve.sample.web;

import java.io.IOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One user's cookies and last page, with no browser. */
final class Client {
  private static final Pattern TOKEN = Pattern.compile("name=\"token\" value=\"([^\"]+)\"");

  private final URI address;
  private final HttpClient http =
      HttpClient.newBuilder()
          .cookieHandler(new CookieManager())
          .followRedirects(HttpClient.Redirect.NORMAL)
          .build();
  private String token = "";
  int status;

  Client(WebApp app) {
    address = URI.create(app.address());
  }

  String signIn(String name, String password) {
    get("/sign-in");
    return post("/sign-in", "form=sign-in", "name=" + name, "password=" + password);
  }

  String get(String path) {
    return send(HttpRequest.newBuilder(address.resolve(path)));
  }

  /** Takes {@code name=value}. A token among them stands before the page's own. */
  String post(String path, String... fields) {
    String body =
        Stream.concat(Stream.of(fields), Stream.of("token=" + token))
            .map(field -> field.split("=", 2))
            .map(field -> field[0] + "=" + URLEncoder.encode(field[1], StandardCharsets.UTF_8))
            .collect(Collectors.joining("&"));
    return send(
        HttpRequest.newBuilder(address.resolve(path))
            .header("Content-Type", "application/x-www-form-urlencoded")
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private String send(HttpRequest.Builder request) {
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      Matcher found = TOKEN.matcher(response.body());
      token = found.find() ? found.group(1) : token;
      status = response.statusCode();
      return response.body();
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
