package io.github.rowsieve.hibernate.oracle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs generated {@link Sequence}s and {@link Interleaving}s on generated mappings. The properties
 * {@code oracle.first}, {@code oracle.mappings} and {@code oracle.sequences} choose the mappings'
 * seeds and how many sequences each gets.
 */
class MappingOracleTest {
  private static final int FIRST = Integer.getInteger("oracle.first", 0);
  private static final int MAPPINGS = Integer.getInteger("oracle.mappings", 16);
  private static final int SEQUENCES = Integer.getInteger("oracle.sequences", 16);
  private static final Map<String, Integer> COUNTS = new TreeMap<>();

  static Stream<Mapping> mappings() {
    return IntStream.range(FIRST, FIRST + MAPPINGS).mapToObj(Mapping::generate);
  }

  @ParameterizedTest
  @MethodSource("mappings")
  void theGuardAgreesWithPlainHibernate(Mapping mapping) {
    try (Units units = new Units(mapping)) {
      units.startGuarded();
      COUNTS.merge("mappings", 1, Integer::sum);
      for (int i = 0; i < SEQUENCES; i++) {
        Random random = new Random(new SplittableRandom(mapping.seed() * 100_000L + i).nextLong());
        assertThat(
                new Sequence(units, random, COUNTS)
                    .difference(i % 4 == 3 ? Units.WIDE : Units.NARROW))
            .as("sequence %d", i)
            .isNull();
        COUNTS.merge("sequences", 1, Integer::sum);
        if (i % 8 == 0) {
          assertThat(new Interleaving(units, random).difference())
              .as("interleaving %d", i)
              .isNull();
          COUNTS.merge("interleavings", 1, Integer::sum);
        }
      }
    }
  }

  /** A step that fails on both units proves little. */
  @AfterAll
  static void mostStepsSucceed() {
    System.out.println("The oracle's counts, of steps too: " + COUNTS);
    assertThat(COUNTS.getOrDefault(Run.FAILED, 0) * 10)
        .isLessThanOrEqualTo(COUNTS.getOrDefault("done", 0));
  }
}
