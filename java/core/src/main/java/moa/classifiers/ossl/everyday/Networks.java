package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * An ensemble of multilayer perceptrons with rectified linear units, fitted elsewhere.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
public final class Networks implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final int LAYERS = 3;

  /** By member, layer, input and output. A layer's last row is its bias. */
  private final float[][][][] weights;

  /** The members' first layers side by side, since one long loop beats several short ones. */
  private final float[][] firstLayers;

  /**
   * Reads the networks from named arrays.
   *
   * @param state as {@link #export} writes it
   * @param inputs how many features there are
   * @param outputs how many kinds of motion there are
   */
  public Networks(Map<String, double[]> state, int inputs, int outputs) {
    int members = Math.max(1, StateArrays.length(state, "network_bias_" + LAYERS) / outputs);
    weights = new float[members][LAYERS][][];
    for (int layer = 0, from = inputs; layer < LAYERS; layer++) {
      String name = "network_bias_" + (layer + 1);
      int to = layer == LAYERS - 1 ? outputs : StateArrays.length(state, name) / members;
      double[] bias = StateArrays.read(state, name, (long) members * to);
      double[] flat =
          StateArrays.read(state, "network_weights_" + (layer + 1), (long) members * from * to);
      for (int m = 0; m < members; m++) {
        weights[m][layer] = new float[from + 1][];
        for (int i = 0; i < from; i++) {
          weights[m][layer][i] = Vectors.singles(flat, (m * from + i) * to, to);
        }
        weights[m][layer][from] = Vectors.singles(bias, m * to, to);
      }
      from = to;
    }
    int width = weights[0][0][0].length;
    firstLayers = new float[inputs + 1][members * width];
    for (int i = 0; i <= inputs; i++) {
      for (int m = 0; m < members; m++) {
        System.arraycopy(weights[m][0][i], 0, firstLayers[i], m * width, width);
      }
    }
  }

  /** Returns the mean of the members' logits. */
  double[] logits(float[] inputs) {
    double[] logits = new double[weights[0][LAYERS - 1][0].length];
    float[] hidden = Vectors.times(inputs, firstLayers);
    int width = hidden.length / weights.length;
    for (int m = 0; m < weights.length; m++) {
      float[] values = Arrays.copyOfRange(hidden, m * width, (m + 1) * width);
      for (int layer = 1; layer < LAYERS; layer++) {
        values = Vectors.times(Vectors.rectify(values), weights[m][layer]);
      }
      for (int o = 0; o < logits.length; o++) {
        logits[o] += values[o] / weights.length;
      }
    }
    return logits;
  }

  /** Adds its arrays to a state. */
  public void export(Map<String, double[]> state) {
    for (int layer = 0; layer < LAYERS; layer++) {
      int from = weights[0][layer].length - 1;
      state.put("network_weights_" + (layer + 1), doubles(layer, 0, from));
      state.put("network_bias_" + (layer + 1), doubles(layer, from, from + 1));
    }
  }

  private double[] doubles(int layer, int firstRow, int stopRow) {
    return Arrays.stream(weights)
        .flatMap(member -> Arrays.stream(member[layer], firstRow, stopRow))
        .flatMapToDouble(row -> Arrays.stream(Vectors.doubles(row)))
        .toArray();
  }
}
