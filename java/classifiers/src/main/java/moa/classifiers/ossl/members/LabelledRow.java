package moa.classifiers.ossl.members;

import java.io.Serializable;

/** An encoded instance that a classifier keeps, with its class and its weight. */
public final class LabelledRow implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The instance's vector, from an {@link Encoder}. */
  public final double[] values;

  /** The index of its class. */
  public final int label;

  /** The instance's weight. */
  public final double weight;

  /** Keeps the array itself, and not a copy. */
  public LabelledRow(double[] values, int label, double weight) {
    this.values = values;
    this.label = label;
    this.weight = weight;
  }
}
