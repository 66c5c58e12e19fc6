package io.github.rowsieve.internal.rights;

import io.github.rowsieve.RuleException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds and reads the role files at files, folders and class-path locations. */
public final class RoleLocations {
  private static final Pattern CLASS_PATH = Pattern.compile("(?i)classpath\\*?:/*(.*?)/*");

  private final Function<String, List<URL>> classPath;

  /** By where each file really is, so that locations may overlap. */
  private final Map<String, RoleDocument> found = new LinkedHashMap<>();

  private RoleLocations(Function<String, List<URL>> classPath) {
    this.classPath = classPath;
  }

  /**
   * Reads every role, or throws a {@link RuleException}.
   *
   * @param locations each a Path, File, URL or URI, or else text
   */
  public static List<RoleDocument> read(
      List<Object> locations, Function<String, List<URL>> classPath) {
    RoleLocations search = new RoleLocations(classPath);
    for (Object location : locations) {
      try {
        if (search.location(location) == 0) {
          throw new RuleException(
              "There is no role file at "
                  + location
                  + ". Name a Rights.xml or Rights.rights, or a folder with some below it. On the class path, start with classpath:; a folder in a jar needs an entry of its own.");
        }
      } catch (IOException
          | UncheckedIOException
          | URISyntaxException
          | IllegalArgumentException e) {
        throw Damage.unreadable(location.toString(), e);
      }
    }
    Map<String, RoleDocument> byName = new LinkedHashMap<>();
    for (RoleDocument role : search.found.values()) {
      RoleDocument namesake = byName.put(role.name(), role);
      if (namesake != null) {
        throw namesakes(namesake, role);
      }
    }
    return List.copyOf(byName.values());
  }

  public static RuleException namesakes(RoleDocument first, RoleDocument second) {
    return new RuleException(
        "Two files define the role "
            + first.name()
            + ": "
            + first.file()
            + " and "
            + second.file()
            + ". Leave one out, or rename its folder.");
  }

  /** Returns how many role files are there. */
  private int location(Object location) throws IOException, URISyntaxException {
    if (location instanceof Path path) {
      return path(path);
    }
    String text = location.toString();
    Matcher prefixed = CLASS_PATH.matcher(text);
    if (prefixed.matches()) {
      return resources(prefixed.group(1));
    } else if (location instanceof URL url) {
      return url(url);
    } else if (text.startsWith("file:/") || text.startsWith("jar:")) {
      return url(new URI(text.replace(" ", "%20")).toURL());
    }
    Path path = Path.of(text.replaceFirst("^file:", ""));
    return Files.exists(path) ? path(path) : resources(text.replaceAll("^/+|/+$", ""));
  }

  private int resources(String name) throws IOException, URISyntaxException {
    int count = 0;
    for (URL url : name.isEmpty() ? List.<URL>of() : classPath.apply(name)) {
      count += url(url);
    }
    return count;
  }

  private int url(URL url) throws IOException, URISyntaxException {
    if (url.getProtocol().equals("file")) {
      return path(Path.of(url.toURI()));
    } else if (!url.getProtocol().equals("jar")) {
      throw Damage.of(url.toString(), "is neither in a folder nor in a jar");
    }
    JarURLConnection connection = (JarURLConnection) url.openConnection();
    // A cached jar is shared, and would hide a file that was replaced since.
    connection.setUseCaches(false);
    String start = Objects.requireNonNullElse(connection.getEntryName(), "").replaceAll("/+$", "");
    try (JarFile jar = connection.getJarFile()) {
      List<JarEntry> entries =
          jar.stream()
              .filter(entry -> !entry.isDirectory())
              .filter(
                  entry ->
                      entry.getName().equals(start)
                          || ((start.isEmpty() || entry.getName().startsWith(start + "/"))
                              && RoleNames.isRoleFile(entry.getName())))
              .toList();
      for (JarEntry entry : entries) {
        String file = jar.getName() + "!/" + entry.getName();
        try (InputStream in = jar.getInputStream(entry)) {
          found.put(file, RightsReader.read(in, RoleNames.of(entry.getName()), file));
        }
      }
      return entries.size();
    }
  }

  private int path(Path start) throws IOException {
    List<Path> files = List.of(start);
    if (Files.isDirectory(start)) {
      try (Stream<Path> below = Files.walk(start, FileVisitOption.FOLLOW_LINKS)) {
        // Hidden folders hold copies: version control's, or those of a mounted configuration.
        files =
            below
                .filter(
                    path ->
                        RoleNames.isRoleFile(String.valueOf(path.getFileName()))
                            && !Files.isDirectory(path))
                .filter(path -> !isHidden(start.relativize(path)))
                .sorted()
                .toList();
      }
    }
    for (Path file : files) {
      RoleDocument role = RightsReader.read(file);
      found.put(role.name() + file.toRealPath().toUri(), role);
    }
    return files.size();
  }

  private static boolean isHidden(Path relative) {
    return IntStream.range(0, relative.getNameCount())
        .anyMatch(i -> relative.getName(i).toString().startsWith("."));
  }
}
