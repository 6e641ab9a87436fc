package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * A multilayer perceptron that takes a window's context halfway through.
 *
 * <p>The first three layers encode the motion, and are most of the work. The rest are cheap, so a
 * window can be judged again as more becomes known of the person.
 */
final class ContextNetwork implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int ENCODING_LAYERS = 3;
  private static final int LAYERS = 5;
  private static final int MOST_UNITS = 4096;

  private final Standardiser standardiser;
  private final int components;

  /** By layer, input and output. A layer's last input is its bias. */
  private final float[][][] layers = new float[LAYERS][][];

  private final float[][] contextWeights;

  /** The scores of a signal of zeros. Measured from them, an absent gyroscope costs nothing. */
  private final float[] idle;

  /** A window as far as it can be read without its context. */
  static final class Encoded implements Serializable {
    private static final long serialVersionUID = 1L;

    /** As {@link GaitReference} takes them. */
    final float[] cues;

    private final float[] units;

    private Encoded(float[] cues, float[] units) {
      this.cues = cues;
      this.units = units;
    }
  }

  /** Reads arrays whose sizes are in {@code network_shape}: the components, then each layer's. */
  ContextNetwork(Map<String, double[]> state) {
    double[] shape = StateArrays.read(state, "network_shape", 1 + LAYERS);
    if (!Arrays.stream(shape).allMatch(size -> size >= 1 && size <= MOST_UNITS)) {
      throw new IllegalArgumentException("The state's 'network_shape' is impossible.");
    }
    int inputs = MotionFeatures.MIDDLE_UP - MotionFeatures.GEOMETRY;
    standardiser = new Standardiser(state, "input", inputs);
    components = (int) shape[0];
    int context = GaitReference.contextSize(components);
    contextWeights = matrix(state, "network_context", context, (int) shape[ENCODING_LAYERS]);
    for (int l = 0; l < LAYERS; l++) {
      int rows = 1 + (l == 0 ? inputs : (int) shape[l]);
      layers[l] = matrix(state, "network_weights_" + (l + 1), rows, (int) shape[l + 1]);
    }
    // The principal components lie beside the first layer, since the JIT runs one wide product
    // faster than a wide one and a narrow one.
    float[][] axes = matrix(state, "components", inputs, components);
    for (int row = 0, units = (int) shape[1]; row <= inputs; row++) {
      layers[0][row] = Arrays.copyOf(layers[0][row], units + components);
      if (row < inputs) {
        System.arraycopy(axes[row], 0, layers[0][row], units, components);
      }
    }
    double[] zeros = new double[MotionFeatures.WINDOW * MotionFeatures.CHANNELS];
    idle =
        standardiser.scores(
            MotionFeatures.of(zeros, MotionFeatures.WINDOW), MotionFeatures.GEOMETRY);
    layers[0][inputs] = Vectors.times(idle, layers[0]);
  }

  private static float[][] matrix(Map<String, double[]> state, String name, int rows, int columns) {
    double[] flat = StateArrays.read(state, name, (long) rows * columns);
    float[][] matrix = new float[rows][];
    Arrays.setAll(matrix, row -> Vectors.singles(flat, row * columns, columns));
    return matrix;
  }

  int components() {
    return components;
  }

  int outputs() {
    return layers[LAYERS - 1][0].length;
  }

  /** Encodes a window's {@link MotionFeatures}. */
  Encoded encode(double[] features) {
    float[] scores = standardiser.scores(features, MotionFeatures.GEOMETRY);
    for (int i = 0; i < scores.length; i++) {
      scores[i] -= idle[i];
    }
    float[] both = Vectors.times(scores, layers[0]);
    float[] units = Arrays.copyOf(both, both.length - components);

    float[] cues = new float[GaitReference.GEOMETRY + components];
    for (int i = 0; i < 9; i++) {
      cues[i] = (float) features[i < 6 ? i : MotionFeatures.MIDDLE_UP + i - 6];
    }
    cues[9] = (float) features[MotionFeatures.DEVIATION];
    System.arraycopy(both, units.length, cues, GaitReference.GEOMETRY, components);
    return new Encoded(cues, forward(units, 1, ENCODING_LAYERS));
  }

  /** Returns each output's probability. */
  double[] probabilities(Encoded window, float[] context) {
    float[] units = Vectors.times(context, contextWeights);
    for (int u = 0; u < units.length; u++) {
      units[u] += window.units[u];
    }
    return Vectors.softmax(Vectors.doubles(forward(units, ENCODING_LAYERS, LAYERS)));
  }

  private float[] forward(float[] units, int from, int to) {
    for (int l = from; l < to; l++) {
      units = Vectors.times(Vectors.rectify(units), layers[l]);
    }
    return units;
  }
}
