package moa.classifiers.ossl.online;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HiddenMarkovModelTest {
  private static final double[] TRANSITIONS = {0.8, 0.15, 0.05, 0.3, 0.6, 0.1, 0.02, 0.08, 0.9};
  private static final double[] PRIORS = {0.5, 0.3, 0.2};
  private static final double[] CONTINUITIES = {0, 1, 1, 0.4, 1};

  @Test
  void smoothingIsTheSumOverEveryPath() {
    double[] evidence = new Random(0).doubles(15).toArray();
    double[] expected = new double[15];
    for (int path = 0; path < 243; path++) {
      int[] states = {path % 3, path / 3 % 3, path / 9 % 3, path / 27 % 3, path / 81};
      double weight = 1;
      for (int t = 0; t < 5; t++) {
        double step = t == 0 ? 0 : TRANSITIONS[3 * states[t - 1] + states[t]];
        weight *= CONTINUITIES[t] * step + (1 - CONTINUITIES[t]) / 3;
        weight *= Math.sqrt((evidence[3 * t + states[t]] + 1e-3) / PRIORS[states[t]]);
      }
      for (int t = 0; t < 5; t++) {
        expected[3 * t + states[t]] += weight;
      }
    }
    double total = Arrays.stream(expected).sum() / 5;
    Arrays.setAll(expected, i -> expected[i] / total);
    HiddenMarkovModel chain = new HiddenMarkovModel(TRANSITIONS, PRIORS, 0.5);
    assertArrayEquals(expected, chain.smooth(evidence, CONTINUITIES), 1e-12);
  }

  @Test
  void refusesAChangeThatCanNeverHappen() {
    double[] never = {1, 0, 0, 1};
    assertThrows(
        IllegalArgumentException.class,
        () -> new HiddenMarkovModel(never, new double[] {0.5, 0.5}, 1));
  }
}
