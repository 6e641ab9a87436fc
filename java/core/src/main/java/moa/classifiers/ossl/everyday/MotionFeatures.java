package moa.classifiers.ossl.everyday;

import java.util.Arrays;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.samples.Sampling;

/**
 * The feature set {@code motion}: how the phone moves, in axes that the movement itself defines.
 *
 * <p>Up is the window's mean acceleration. Forward is the level direction of most slow
 * acceleration, and sideways completes them. So only the columns that hold directions change when
 * the phone is turned. A gyroscope that reads zero counts as absent.
 *
 * <p>Model files hold parameters that were fitted to these values. A change to any of them needs a
 * new version of the feature set.
 */
public final class MotionFeatures {
  /** The samples in a second. */
  public static final double RATE = Sampling.RATE;

  /** The samples in a window. */
  public static final int WINDOW = Sampling.WINDOW;

  /** The sample of a window that its features centre on, since they leave out the first few. */
  public static final int MIDDLE = 103;

  /** The values in a sample: acceleration in g, then rotation in rad/s. */
  public static final int CHANNELS = Sampling.CHANNELS;

  /** Up, forward, and the standard deviations of the acceleration and of its level part. */
  static final int GEOMETRY = 8;

  /** The column of the acceleration's standard deviation. */
  static final int DEVIATION = 6;

  /** How many bands of frequency each of the seven series has. */
  static final int BAND_COUNT = 10;

  // Where the groups of columns begin that RestSigns reads.
  static final int FIRST_DEVIATION = GEOMETRY + 2;
  static final int FIRST_KURTOSIS = FIRST_DEVIATION + 7;
  static final int FIRST_BAND = FIRST_KURTOSIS + 3 * 7;
  static final int FIRST_AUTOCORRELATION = FIRST_BAND + 7 * BAND_COUNT + 54;

  /** The columns of version 1, the geometry included. Version 2 begins with the same. */
  public static final int FIRST_VERSION = GEOMETRY + 242;

  /** Version 2 adds the course of the motion over this many equal parts of the window. */
  private static final int PARTS = 8;

  /** Where version 2 ends with gravity's direction in the window's middle. */
  static final int MIDDLE_UP = FIRST_VERSION + 5 * PARTS;

  /** How many features there are. */
  public static final int COUNT = MIDDLE_UP + 3;

  /** The rate is halved to 25 Hz, since phones disagree about anything above 12 Hz. */
  static final int LENGTH = 96;

  static final int MAGNITUDE = 0;
  static final int UP = 1;
  private static final int FORWARD = 2;
  private static final int SIDEWAYS = 3;
  static final int YAW = 4;
  private static final int ROLL = 5;
  private static final int PITCH = 6;
  private static final int[] MAIN_SERIES = {MAGNITUDE, FORWARD, PITCH};
  private static final int[][] PAIRS = {
    {MAGNITUDE, UP}, {MAGNITUDE, FORWARD}, {MAGNITUDE, PITCH},
    {FORWARD, UP}, {FORWARD, SIDEWAYS}, {FORWARD, PITCH},
    {SIDEWAYS, ROLL}, {SIDEWAYS, YAW}, {PITCH, YAW}
  };

  /** In g and rad/s. Detail below this belongs to the device and not to the person. */
  static final double[] NOISE = {0.01, 0.01, 0.01, 0.01, 0.03, 0.03, 0.03};

  private static final int[] BANDS =
      Spectrum.bins(0, 0.45, 0.8, 1.15, 1.5, 1.9, 2.4, 3.2, 4.5, 7, 12.6);

  /** The stride, the step, and their harmonics. */
  private static final int[] CROSS_BANDS = Spectrum.bins(0.45, 1.35, 2.5, 4.5);

  /** The lags of a step and of a stride, in samples. */
  private static final int[] LAGS = {6, 19, Spectrum.LAGS};

  /** The features of a signal of zeros, which hold those of an absent gyroscope. */
  private static final double[] IDLE =
      new MotionFeatures(new float[CHANNELS][LENGTH]).finish(new double[COUNT]);

  /** The samples at 25 Hz, by channel. An absent gyroscope has no channels. */
  private final float[][] channels;

  /** The standard scores of each series, and its standard deviation. */
  private final float[][] series;

  private final double[] deviations = new double[PITCH + 1];
  private final double[] geometry = new double[GEOMETRY];
  private final double magnitude;
  private final double gravity;
  private double[] features;

  /** How many of the series are computed. The features of the others stay as they were given. */
  private final int used;

  private int filled;

  /** Computes the geometry, which is a small part of the work. */
  private MotionFeatures(float[][] channels) {
    this.channels = channels;
    used = channels.length == CHANNELS ? PITCH + 1 : YAW;
    double[] up = {mean(channels[0]), mean(channels[1]), mean(channels[2])};
    gravity = Math.sqrt(Vectors.dot(up, up));
    up = gravity > 1e-3 ? Vectors.unit(up) : new double[] {0, 1, 0};
    double[] forward = forward(channels, up);
    series = inBodyAxes(channels, up, forward);
    magnitude = mean(series[MAGNITUDE]);
    for (int s = 0; s < used; s++) {
      deviations[s] = standardise(series[s], NOISE[s]);
    }
    System.arraycopy(up, 0, geometry, 0, 3);
    System.arraycopy(forward, 0, geometry, 3, 3);
    double[] acceleration = Arrays.copyOfRange(deviations, UP, YAW);
    geometry[DEVIATION] = Math.sqrt(Vectors.dot(acceleration, acceleration));
    geometry[DEVIATION + 1] =
        Math.hypot(deviations[FORWARD] + NOISE[FORWARD], deviations[SIDEWAYS] + NOISE[SIDEWAYS]);
  }

  /**
   * Summarises several windows of one signal.
   *
   * @param samples rows of {@link #CHANNELS} values, end to end
   * @param stops for each window, the number of the first sample after it
   * @return each window's {@link #COUNT} features, end to end
   */
  public static double[] ofEach(double[] samples, int[] stops) {
    double[] table = new double[stops.length * COUNT];
    for (int w = 0; w < stops.length; w++) {
      // Some sensors repeat one value at rest, and others sleep and are filled in with their last.
      if (w > 0 && areEqual(samples, stops[w - 1], stops[w])) {
        System.arraycopy(table, (w - 1) * COUNT, table, w * COUNT, COUNT);
      } else {
        System.arraycopy(of(samples, stops[w]), 0, table, w * COUNT, COUNT);
      }
    }
    return table;
  }

  private static boolean areEqual(double[] samples, int firstStop, int secondStop) {
    for (int back = 1; back <= WINDOW * CHANNELS; back++) {
      if (samples[firstStop * CHANNELS - back] != samples[secondStop * CHANNELS - back]) {
        return false;
      }
    }
    return true;
  }

  /** Summarises the window that ends just before the sample {@code stop}. */
  public static double[] of(double[] samples, int stop) {
    return begin(samples, CHANNELS, stop).finish();
  }

  /** Begins to summarise a window of samples whose rows have {@code width} values, 3 or 6. */
  static MotionFeatures begin(double[] samples, int width, int stop) {
    boolean turns = false;
    for (int at = (stop - WINDOW) * width; width > 3 && at < stop * width && !turns; at += width) {
      turns = samples[at + 3] != 0 || samples[at + 4] != 0 || samples[at + 5] != 0;
    }
    return new MotionFeatures(halveRate(samples, width, stop, turns ? CHANNELS : 3));
  }

  /** Returns the first {@link #GEOMETRY} features. */
  double[] geometry() {
    return geometry;
  }

  /**
   * Makes features of version 2 from those of version 1, as if the motion were even throughout.
   *
   * @param values whose features begin at {@code first}
   */
  static double[] fromFirstVersion(double[] values, int first) {
    double[] all = Arrays.copyOf(values, first + COUNT);
    double floor = NOISE[0] * NOISE[0];
    double magnitude = Math.exp(all[first + GEOMETRY + 2]) - NOISE[MAGNITUDE];
    double deviation = all[first + GEOMETRY - 2];
    for (int at = first + FIRST_VERSION; at < first + MIDDLE_UP; at += 5) {
      Arrays.fill(all, at, at + 3, 0);
      all[at + 3] = Math.log(magnitude * magnitude + floor) / 2;
      all[at + 4] = Math.log(deviation * deviation + 3 * floor) / 2;
    }
    System.arraycopy(all, first, all, first + MIDDLE_UP, 3);
    return all;
  }

  /** Returns the acceleration's standard deviation, from the features that follow the geometry. */
  public static double deviation(double[] motion) {
    double variance = 0;
    for (int s = UP; s < YAW; s++) {
      variance += Math.pow(Math.exp(motion[2 + s]) - NOISE[s], 2);
    }
    return Math.sqrt(variance);
  }

  /** Computes the rest, and returns all of the features. */
  double[] finish() {
    return finish(IDLE.clone());
  }

  private double[] finish(double[] defaults) {
    features = defaults;
    filled = 0;
    put(geometry);
    put(magnitude);
    put(gravity);
    float[][] squares = new float[series.length][];
    Spectrum[] spectra = new Spectrum[series.length];
    for (int s = 0; s < used; s++) {
      put(Math.log(deviations[s] + NOISE[s]));
      squares[s] = squared(series[s]);
      spectra[s] = new Spectrum(series[s]);
    }
    filled += series.length - used;
    putShapes(series, squares);
    putSpectra(spectra);
    putAutocorrelationPeaks(spectra);
    putThirdMoments(series, squares);
    putParts(series, deviations);
    double[] middle = new double[3];
    Arrays.setAll(middle, c -> mean(Arrays.copyOfRange(channels[c], LENGTH / 3, 2 * LENGTH / 3)));
    put(Vectors.unit(middle));
    return features;
  }

  private static float[][] halveRate(double[] samples, int width, int stop, int count) {
    float[][] channels = new float[count][];
    for (int c = 0; c < count; c++) {
      channels[c] = new float[LENGTH];
      int at = (stop - 2 * LENGTH - 1) * width + c;
      for (int t = 0; t < LENGTH; t++, at += 2 * width) {
        double sum = samples[at] + 2 * samples[at + width] + samples[at + 2 * width];
        channels[c][t] = (float) (sum / 4);
      }
    }
    return channels;
  }

  /** Returns the principal axis of the slow, level acceleration. */
  private static double[] forward(float[][] channels, double[] up) {
    int flattest = 0;
    for (int axis = 1; axis < 3; axis++) {
      flattest = Math.abs(up[axis]) < Math.abs(up[flattest]) ? axis : flattest;
    }
    double[] first = new double[3];
    first[flattest] = 1;
    first = Vectors.unit(Vectors.cross(up, first));
    double[] second = Vectors.cross(up, first);
    float[] x = centred(smoothed(along(channels, 0, first)));
    float[] y = centred(smoothed(along(channels, 0, second)));
    double angle = Math.atan2(2 * dot(x, y), dot(x, x) - dot(y, y)) / 2;
    double cosine = Math.cos(angle);
    double sine = Math.sin(angle);
    // A principal axis has no sign, so the skew of the motion along it gives it one.
    double skew = 0;
    for (int t = 0; t < x.length; t++) {
      double value = cosine * x[t] + sine * y[t];
      skew += value * value * value;
    }
    double[] forward = new double[3];
    for (int axis = 0; axis < 3; axis++) {
      forward[axis] = (cosine * first[axis] + sine * second[axis]) * (skew < 0 ? -1 : 1);
    }
    return forward;
  }

  /** Returns the magnitude, then acceleration along, and rotation about, the three body axes. */
  private static float[][] inBodyAxes(float[][] channels, double[] up, double[] forward) {
    double[][] axes = {up, forward, Vectors.cross(up, forward)};
    float[][] series = new float[PITCH + 1][];
    series[MAGNITUDE] = new float[LENGTH];
    for (int t = 0; t < LENGTH; t++) {
      float x = channels[0][t];
      float y = channels[1][t];
      float z = channels[2][t];
      series[MAGNITUDE][t] = (float) Math.sqrt(x * x + y * y + z * z);
    }
    for (int axis = 0; axis < 3; axis++) {
      series[UP + axis] = along(channels, 0, axes[axis]);
      series[YAW + axis] = channels.length > 3 ? along(channels, 3, axes[axis]) : new float[LENGTH];
    }
    return series;
  }

  /** Puts each series' kurtosis, then its highest value, then its lowest. */
  private void putShapes(float[][] scores, float[][] squares) {
    for (int s = 0; s < used; s++) {
      float highest = scores[s][0];
      float lowest = highest;
      for (float score : scores[s]) {
        highest = score > highest ? score : highest;
        lowest = score < lowest ? score : lowest;
      }
      features[filled + scores.length] = highest / 2;
      features[filled + 2 * scores.length] = lowest / 2;
      put(Math.log(1 + dot(squares[s], squares[s]) / LENGTH));
    }
    filled += 3 * scores.length - used;
  }

  /** Puts the band powers, then cross-spectra, which tell each movement's phase in the stride. */
  private void putSpectra(Spectrum[] spectra) {
    for (int s = 0; s < used; s++) {
      for (int b = 1; b < BANDS.length; b++) {
        put(Math.log(spectra[s].inPhase(spectra[s], BANDS[b - 1], BANDS[b]) + 1e-3) / 2);
      }
    }
    filled += (spectra.length - used) * (BANDS.length - 1);
    for (int[] pair : PAIRS) {
      if (pair[1] >= used) {
        filled += 2 * (CROSS_BANDS.length - 1);
        continue;
      }
      for (int b = 1; b < CROSS_BANDS.length; b++) {
        int from = CROSS_BANDS[b - 1];
        put(asinh(8 * spectra[pair[0]].inPhase(spectra[pair[1]], from, CROSS_BANDS[b])) / 2);
        put(asinh(8 * spectra[pair[0]].outOfPhase(spectra[pair[1]], from, CROSS_BANDS[b])) / 2);
      }
    }
  }

  /** Puts how well, how badly and how soon the motion repeats within a step and a stride. */
  private void putAutocorrelationPeaks(Spectrum[] spectra) {
    int count = MAIN_SERIES.length;
    for (int s = 0; s < count && MAIN_SERIES[s] < used; s++) {
      float[] lags = spectra[MAIN_SERIES[s]].autocovariance();
      for (int range = 0; range + 1 < LAGS.length; range++) {
        int best = LAGS[range];
        int worst = best;
        for (int lag = best; lag < LAGS[range + 1]; lag++) {
          best = lags[lag] > lags[best] ? lag : best;
          worst = lags[lag] < lags[worst] ? lag : worst;
        }
        int at = filled + 3 * count * range + s;
        features[at] = 2 * lags[best] / (lags[0] + 1e-4);
        features[at + count] = 2 * lags[worst] / (lags[0] + 1e-4);
        features[at + 2 * count] = 2 * Math.log(best);
      }
    }
    filled += 3 * count * (LAGS.length - 1);
  }

  /** Puts whether one series is large while another is high or rising: when the heel strikes. */
  private void putThirdMoments(float[][] scores, float[][] squares) {
    int length = LENGTH - 6;
    float[][] phases = new float[7][];
    int next = 0;
    for (int s : new int[] {MAGNITUDE, UP, FORWARD, PITCH}) {
      phases[next++] = Arrays.copyOfRange(scores[s], 3, 3 + length);
    }
    for (int s : MAIN_SERIES) {
      float[] slow = smoothed(scores[s]);
      float[] rise = new float[length];
      for (int t = 0; t < length; t++) {
        rise[t] = 2 * (slow[t + 2] - slow[t]);
      }
      phases[next++] = rise;
    }
    float[][] energies = new float[squares.length + 3][];
    for (next = 0; next < used; next++) {
      energies[next] = Arrays.copyOfRange(squares[next], 3, 3 + length);
    }
    next = squares.length;
    energies[next++] = shock(scores, length);
    energies[next++] = squared(phases[5]);
    energies[next] = used > PITCH ? squared(phases[6]) : null;
    for (float[] energy : energies) {
      if (energy == null) {
        filled += phases.length;
        continue;
      }
      for (float product : sevenDots(energy, phases)) {
        put(asinh(product * 1.5 / LENGTH));
      }
    }
  }

  /** Seven sums side by side are several times as fast as one after another. */
  private static float[] sevenDots(float[] values, float[][] rows) {
    float first = 0;
    float second = 0;
    float third = 0;
    float fourth = 0;
    float fifth = 0;
    float sixth = 0;
    float seventh = 0;
    for (int t = 0; t < values.length; t++) {
      first += values[t] * rows[0][t];
      second += values[t] * rows[1][t];
      third += values[t] * rows[2][t];
      fourth += values[t] * rows[3][t];
      fifth += values[t] * rows[4][t];
      sixth += values[t] * rows[5][t];
      seventh += values[t] * rows[6][t];
    }
    return new float[] {first, second, third, fourth, fifth, sixth, seventh};
  }

  /**
   * Puts, for each part, how much the acceleration and its magnitude vary in it, and how far its
   * mean lies from the window's. They tell where in the window an activity changes.
   */
  private void putParts(float[][] scores, double[] deviations) {
    int length = LENGTH / PARTS;
    for (int from = 0; from < LENGTH; from += length) {
      double[] variances = new double[YAW];
      for (int s = MAGNITUDE; s < YAW; s++) {
        float sum = 0;
        float squares = 0;
        for (int t = from; t < from + length; t++) {
          sum += scores[s][t];
          squares += scores[s][t] * scores[s][t];
        }
        double scale = deviations[s] + NOISE[s];
        double mean = scale * sum / length;
        variances[s] = scale * scale * squares / length - mean * mean;
        if (s != MAGNITUDE) {
          put(asinh(10 * mean));
        }
      }
      double floor = NOISE[0] * NOISE[0];
      double acceleration = variances[UP] + variances[FORWARD] + variances[SIDEWAYS];
      // Rounding can make a variance negative where a large value is held.
      put(Math.log(Math.max(variances[MAGNITUDE] + floor, floor / 2)) / 2);
      put(Math.log(Math.max(acceleration + 3 * floor, floor)) / 2);
    }
  }

  /** Returns the squared second difference of the acceleration, relative to its mean. */
  private static float[] shock(float[][] scores, int length) {
    float[] shock = new float[length];
    for (int s = UP; s < YAW; s++) {
      for (int t = 0; t < length; t++) {
        float jolt = scores[s][t + 2] - 2 * scores[s][t + 3] + scores[s][t + 4];
        shock[t] += jolt * jolt;
      }
    }
    return scaled(shock, 1 / (mean(shock) + 0.05));
  }

  private void put(double value) {
    features[filled++] = value;
  }

  private void put(double[] values) {
    for (double value : values) {
      put(value);
    }
  }

  private static float[] along(float[][] channels, int first, double[] direction) {
    float[] xs = channels[first];
    float[] ys = channels[first + 1];
    float[] zs = channels[first + 2];
    float x = (float) direction[0];
    float y = (float) direction[1];
    float z = (float) direction[2];
    float[] parts = new float[LENGTH];
    for (int t = 0; t < LENGTH; t++) {
      parts[t] = x * xs[t] + y * ys[t] + z * zs[t];
    }
    return parts;
  }

  /** Returns a moving average over 0.2 s. */
  private static float[] smoothed(float[] values) {
    float[] means = new float[values.length - 4];
    for (int t = 0; t < means.length; t++) {
      means[t] = 0.2f * (values[t] + values[t + 1] + values[t + 2] + values[t + 3] + values[t + 4]);
    }
    return means;
  }

  /** Turns a series into standard scores, in place, and returns its standard deviation. */
  private static double standardise(float[] values, double noise) {
    centred(values);
    double deviation = Math.sqrt(dot(values, values) / values.length);
    scaled(values, 1 / (deviation + noise));
    return deviation;
  }

  private static float[] centred(float[] values) {
    float mean = (float) mean(values);
    for (int t = 0; t < values.length; t++) {
      values[t] -= mean;
    }
    return values;
  }

  private static float[] scaled(float[] values, double factor) {
    float single = (float) factor;
    for (int t = 0; t < values.length; t++) {
      values[t] *= single;
    }
    return values;
  }

  private static float[] squared(float[] values) {
    float[] squares = new float[values.length];
    for (int t = 0; t < values.length; t++) {
      squares[t] = values[t] * values[t];
    }
    return squares;
  }

  // Every series has an even length. Two running sums let the processor add both at once.

  private static double mean(float[] values) {
    double even = 0;
    double odd = 0;
    for (int t = 0; t < values.length; t += 2) {
      even += values[t];
      odd += values[t + 1];
    }
    return (even + odd) / values.length;
  }

  private static double dot(float[] a, float[] b) {
    float even = 0;
    float odd = 0;
    for (int t = 0; t < a.length; t += 2) {
      even += a[t] * b[t];
      odd += a[t + 1] * b[t + 1];
    }
    return even + odd;
  }

  private static double asinh(double x) {
    return x == 0 ? 0 : Math.copySign(Math.log(Math.abs(x) + Math.sqrt(x * x + 1)), x);
  }
}
