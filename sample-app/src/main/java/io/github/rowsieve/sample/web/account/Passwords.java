package io.github.rowsieve.sample.web.account;

import io.github.rowsieve.sample.web.data.Account;
import io.github.rowsieve.sample.web.data.SignInRules;
import io.github.rowsieve.sample.web.ui.Form;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.jspecify.annotations.Nullable;

/** Hashes passwords with the JDK's PBKDF2, and holds new ones to the sign-in rules. */
public final class Passwords {
  private static final int ITERATIONS = 220_000;
  private static final int MAX_LENGTH = 200;
  private static final List<Pattern> CHARACTER_KINDS =
      Stream.of("\\p{Lu}", "\\p{Ll}", "\\d", "[^\\p{L}\\d]").map(Pattern::compile).toList();
  private static final SecureRandom RANDOM = new SecureRandom();

  private Passwords() {}

  public static void set(Account account, String password, LocalDate today) {
    byte[] salt = new byte[16];
    RANDOM.nextBytes(salt);
    account.passwordHash =
        ITERATIONS
            + ":"
            + HexFormat.of().formatHex(salt)
            + ":"
            + HexFormat.of().formatHex(hash(password, salt, ITERATIONS));
    account.passwordSetOn = today;
  }

  /** It takes as long with no account, so that the time does not tell which names exist. */
  static boolean matches(@Nullable Account account, String password) {
    String[] stored = (account == null ? ITERATIONS + ":00:" : account.passwordHash).split(":", -1);
    return MessageDigest.isEqual(
        hash(password, HexFormat.of().parseHex(stored[1]), Integer.parseInt(stored[0])),
        HexFormat.of().parseHex(stored[2]));
  }

  /** Puts a message beside a form's field if its password breaks the rules. */
  public static void check(
      Form form, String field, String password, String userName, SignInRules rules) {
    int least = rules.complex ? Math.max(7, rules.minimumLength) : rules.minimumLength;
    form.check(field, password.length() >= least, "Use at least " + least + " characters.");
    form.check(
        field, password.length() <= MAX_LENGTH, "Use at most " + MAX_LENGTH + " characters.");
    if (rules.complex) {
      form.check(
          field,
          CHARACTER_KINDS.stream().filter(kind -> kind.matcher(password).find()).count() >= 3,
          "Use three of these: capitals, small letters, digits, other signs.");
      form.check(field, !password.equalsIgnoreCase(userName), "Do not use the user's name.");
    }
  }

  private static byte[] hash(String password, byte[] salt, int iterations) {
    try {
      return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA512")
          .generateSecret(new PBEKeySpec(password.toCharArray(), salt, iterations, 256))
          .getEncoded();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
