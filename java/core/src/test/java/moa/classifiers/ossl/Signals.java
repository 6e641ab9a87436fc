package moa.classifiers.ossl;

import java.util.Random;
import java.util.function.DoubleFunction;

/** Simulated signals at 50 Hz, as rows of six values end to end. */
public final class Signals {
  private Signals() {}

  /** A phone at the waist of someone who takes 1.8 steps a second. */
  public static double[] walking(int seconds, long seed) {
    return sampled(
        seconds,
        0.02,
        seed,
        time -> {
          double step = 2 * Math.PI * 1.8 * time;
          double strike = Math.exp(6 * (Math.cos(step) - 1));
          double sway = 0.1 * Math.sin(step / 2) + 0.15 * strike * Math.cos(step / 2);
          double bounce = 0.25 * (0.6 * Math.cos(step - 0.6) + strike - 0.17);
          return new double[] {
            sway, 1 + bounce, 0.2 * Math.sin(step + 2.5) - 0.3 * strike, 0, 0, 0
          };
        });
  }

  /** A deep rocking that is none of the everyday activities. */
  public static double[] rocking(int seconds, double pace, long seed) {
    double[] mean = {0.3, 0.5, 0.8, 0, 0, 0};
    double[] size = {0.1, 0.5, 0.3, 1.5, 0.1, 0.2};
    return sampled(
        seconds,
        0.03,
        seed,
        time -> {
          double[] row = mean.clone();
          for (int c = 0; c < row.length; c++) {
            row[c] += size[c] * Math.sin(2 * Math.PI * pace * time + c);
          }
          return row;
        });
  }

  /** A level phone whose readings never change. */
  static double[] constant(int seconds) {
    return sampled(seconds, 0, 0, time -> new double[] {0.01, 0.02, 1, 0, 0, 0});
  }

  private static double[] sampled(
      int seconds, double noise, long seed, DoubleFunction<double[]> at) {
    Random random = new Random(seed);
    double[] samples = new double[seconds * 50 * 6];
    for (int t = 0; t < seconds * 50; t++) {
      double[] row = at.apply(t / 50.0);
      for (int c = 0; c < 6; c++) {
        samples[6 * t + c] = row[c] + (row[c] == 0 ? 0 : noise * random.nextGaussian());
      }
    }
    return samples;
  }
}
