package moa.classifiers.ossl.everyday;

import static moa.classifiers.ossl.everyday.MotionFeatures.LENGTH;

import java.util.Arrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The discrete Fourier transform of a tapered, zero-padded series at 25 Hz.
 *
 * <p>Phases count from the series' middle, so its even part gives the real values and its odd part
 * the imaginary ones. At this size, two vectorised matrix products are as fast as an FFT.
 */
final class Spectrum {
  /** How many lags {@link #autocovariance} gives, which is enough for a slow stride. */
  static final int LAGS = 46;

  private static final int PADDED = 144;
  private static final int BINS = PADDED / 2 + 1;
  private static final int HALF = LENGTH / 2;
  private static final float[][] COSINES = new float[HALF][BINS];
  private static final float[][] SINES = new float[HALF][BINS];
  private static final float[][] INVERSE = new float[BINS][LAGS];

  static {
    for (int bin = 0; bin < BINS; bin++) {
      double frequency = 2 * Math.PI * bin / PADDED;
      for (int t = 0; t < HALF; t++) {
        double taper = Math.pow(Math.cos(Math.PI * (t + 0.5) / LENGTH), 0.7) / LENGTH;
        COSINES[t][bin] = (float) (taper * Math.cos(frequency * (t + 0.5)));
        SINES[t][bin] = (float) (-taper * Math.sin(frequency * (t + 0.5)));
      }
      double mirrored = bin == 0 || bin == BINS - 1 ? 1 : 2;
      for (int lag = 0; lag < LAGS; lag++) {
        INVERSE[bin][lag] = (float) (mirrored * Math.cos(frequency * lag) / PADDED);
      }
    }
  }

  private final float[] real;
  private final float[] imaginary;

  Spectrum(float[] series) {
    float[] even = new float[HALF];
    float[] odd = new float[HALF];
    for (int t = 0; t < HALF; t++) {
      even[t] = series[HALF + t] + series[HALF - 1 - t];
      odd[t] = series[HALF + t] - series[HALF - 1 - t];
    }
    real = Vectors.times(even, COSINES);
    imaginary = Vectors.times(odd, SINES);
  }

  /** Returns the first bin at or above each frequency in Hz. */
  static int[] bins(double... frequencies) {
    return Arrays.stream(frequencies).mapToInt(f -> (int) Math.ceil(f * PADDED / 25)).toArray();
  }

  /** Returns the co-spectrum summed over some bins. With itself, that is the band's power. */
  double inPhase(Spectrum other, int from, int to) {
    float sum = 0;
    for (int bin = from; bin < to; bin++) {
      sum += real[bin] * other.real[bin] + imaginary[bin] * other.imaginary[bin];
    }
    return sum;
  }

  /** Returns the quadrature spectrum summed over some bins. */
  double outOfPhase(Spectrum other, int from, int to) {
    float sum = 0;
    for (int bin = from; bin < to; bin++) {
      sum += real[bin] * other.imaginary[bin] - imaginary[bin] * other.real[bin];
    }
    return sum;
  }

  /** Returns the inverse transform of the power (the Wiener-Khinchin theorem). */
  float[] autocovariance() {
    float[] power = new float[BINS];
    for (int bin = 0; bin < BINS; bin++) {
      power[bin] = real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
    }
    return Vectors.times(power, INVERSE);
  }
}
