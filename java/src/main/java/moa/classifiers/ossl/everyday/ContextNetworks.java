package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;

/**
 * An ensemble of multilayer perceptrons that take a window's context halfway through.
 *
 * <p>The first three layers encode the motion, and are most of the work. The rest are cheap, so a
 * window can be judged again as more becomes known of the person.
 */
final class ContextNetworks implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int ENCODING_LAYERS = 3;
  private static final int LAYERS = 5;
  private static final int MOST_UNITS = 4096;

  private final Standardiser standardiser;
  private final float[][] components;

  /** By member, layer, input and output. A layer's last input is its bias. */
  private final float[][][][] layers;

  // The members' first layers lie side by side, and so do their weights for the context, since
  // the JIT runs one wide product several times as fast as a few narrow ones.
  private final float[][] firstLayers;
  private final float[][] contextWeights;

  /** The scores of a signal of zeros. Measured from them, an absent gyroscope costs nothing. */
  private final float[] idle;

  /** Reads arrays whose sizes are in {@code network_shape}: members, components, each layer's. */
  ContextNetworks(Map<String, double[]> state) {
    double[] shape = StateArrays.read(state, "network_shape", 2 + LAYERS);
    if (!Arrays.stream(shape).allMatch(size -> size >= 1 && size <= MOST_UNITS)) {
      throw new IllegalArgumentException("The state's 'network_shape' is impossible.");
    }
    int members = (int) shape[0];
    int inputs = MotionFeatures.MIDDLE_UP - MotionFeatures.GEOMETRY;
    standardiser = new Standardiser(state, "input", inputs);
    components = matrices(state, "components", 1, inputs, (int) shape[1])[0];
    int context = GaitReference.contextSize((int) shape[1]);
    int units = (int) shape[1 + ENCODING_LAYERS];
    contextWeights = sideBySide(matrices(state, "network_context", members, context, units));
    layers = new float[members][LAYERS][][];
    for (int l = 0; l < LAYERS; l++) {
      int outputs = (int) shape[2 + l];
      float[][][] each =
          matrices(state, "network_weights_" + (l + 1), members, inputs + 1, outputs);
      for (int m = 0; m < members; m++) {
        layers[m][l] = each[m];
      }
      inputs = outputs;
    }
    firstLayers = sideBySide(Arrays.stream(layers).map(own -> own[0]).toArray(float[][][]::new));
    Arrays.stream(layers).forEach(own -> own[0] = null);
    double[] zeros = new double[MotionFeatures.WINDOW * MotionFeatures.CHANNELS];
    idle =
        standardiser.scores(
            MotionFeatures.of(zeros, MotionFeatures.WINDOW), MotionFeatures.GEOMETRY);
    firstLayers[idle.length] = Vectors.times(idle, firstLayers);
  }

  private static float[][] sideBySide(float[][][] matrices) {
    int columns = matrices[0][0].length;
    float[][] wide = new float[matrices[0].length][matrices.length * columns];
    for (int m = 0; m < matrices.length; m++) {
      for (int row = 0; row < wide.length; row++) {
        System.arraycopy(matrices[m][row], 0, wide[row], m * columns, columns);
      }
    }
    return wide;
  }

  /** Returns one member's part of values that lie side by side. */
  private float[] part(float[] values, int member) {
    int width = values.length / layers.length;
    return Arrays.copyOfRange(values, member * width, (member + 1) * width);
  }

  private static float[][][] matrices(
      Map<String, double[]> state, String name, int count, int rows, int columns) {
    double[] flat = StateArrays.read(state, name, (long) count * rows * columns);
    float[][][] matrices = new float[count][rows][];
    for (int row = 0; row < count * rows; row++) {
      matrices[row / rows][row % rows] = Vectors.singles(flat, row * columns, columns);
    }
    return matrices;
  }

  int components() {
    return components[0].length;
  }

  int outputs() {
    return layers[0][LAYERS - 1][0].length;
  }

  /** Returns the window's cues, as {@link GaitReference} takes them, then each member's code. */
  float[][] encode(double[] attributes) {
    int first = Frame.LEADING.length - MotionFeatures.GEOMETRY;
    float[] scores = standardiser.scores(attributes, Frame.LEADING.length);
    float[][] encoded = new float[1 + layers.length][];
    float[] cues = new float[GaitReference.GEOMETRY + components()];
    for (int i = 0; i < 9; i++) {
      cues[i] = (float) attributes[first + (i < 6 ? i : MotionFeatures.MIDDLE_UP + i - 6)];
    }
    cues[9] = (float) attributes[first + 6];
    System.arraycopy(
        Vectors.times(scores, components), 0, cues, GaitReference.GEOMETRY, components());
    encoded[0] = cues;
    for (int i = 0; i < scores.length; i++) {
      scores[i] -= idle[i];
    }
    float[] firstUnits = Vectors.times(scores, firstLayers);
    for (int m = 0; m < layers.length; m++) {
      float[] units = part(firstUnits, m);
      for (int l = 1; l < ENCODING_LAYERS; l++) {
        units = Vectors.times(Vectors.rectify(units), layers[m][l]);
      }
      encoded[1 + m] = units;
    }
    return encoded;
  }

  /** Returns each output's probability, from the members' mean logits. */
  double[] probabilities(float[][] encoded, float[] context) {
    double[] logits = new double[outputs()];
    float[] fromContext = Vectors.times(context, contextWeights);
    for (int m = 0; m < layers.length; m++) {
      float[] units = part(fromContext, m);
      for (int u = 0; u < units.length; u++) {
        units[u] += encoded[1 + m][u];
      }
      for (int l = ENCODING_LAYERS; l < LAYERS; l++) {
        units = Vectors.times(Vectors.rectify(units), layers[m][l]);
      }
      for (int o = 0; o < logits.length; o++) {
        logits[o] += units[o] / layers.length;
      }
    }
    return Vectors.softmax(logits);
  }
}
