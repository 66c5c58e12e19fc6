package io.github.rowsieve.internal.rights;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells role files, and their roles' names, by their paths. */
final class RoleNames {
  private static final Pattern FLAT =
      Pattern.compile("(?iu)(?:Role|Роль)\\.(.+?)\\.(?:Ext\\.)?(?:Rights|Права)\\.xml");

  private RoleNames() {}

  static boolean isRoleFile(String path) {
    String name = path.substring(path.lastIndexOf('/') + 1);
    return isInOwnFolder(name) || FLAT.matcher(name).matches();
  }

  static String of(Path path) {
    return of(text(path));
  }

  /** By way of a URI, since the JVM garbles a Cyrillic path under a locale that is not UTF-8. */
  static String text(Path path) {
    Path absolute = path.toAbsolutePath().normalize();
    String decoded =
        path.getFileSystem().equals(FileSystems.getDefault())
            ? absolute.toUri().getPath()
            : "\uFFFD";
    return decoded.indexOf(0xFFFD) < 0 ? decoded : absolute.toString().replace('\\', '/');
  }

  /** The folder's name, past {@code Ext}; for a file under any other name, that name. */
  static String of(String path) {
    // macOS stores й and ё as two characters each.
    List<String> steps = List.of(Normalizer.normalize(path, Normalizer.Form.NFC).split("/"));
    String name = steps.get(steps.size() - 1);
    Matcher flat = FLAT.matcher(name);
    if (flat.matches()) {
      return flat.group(1);
    }
    int folder = steps.size() - 2;
    if (folder > 0 && steps.get(folder).equalsIgnoreCase("Ext")) {
      folder--;
    }
    return isInOwnFolder(name) && folder >= 0 && !steps.get(folder).isEmpty()
        ? steps.get(folder)
        : name.replaceFirst("\\.[^.]*$", "");
  }

  private static boolean isInOwnFolder(String name) {
    return name.equalsIgnoreCase("Rights.xml") || name.equalsIgnoreCase("Rights.rights");
  }
}
