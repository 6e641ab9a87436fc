package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.Arrays;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/** One of the user's instances, with what the frozen classifier made of it. */
public final class Example implements Serializable {
  private static final long serialVersionUID = 1L;

  final float[] features;

  /** The frozen classifier's probabilities. Classes past their end have none. */
  final float[] votes;

  /** Its true class, or {@link Votes#NO_ANSWER}. */
  final int label;

  /** Tells which labelled examples overlap, as {@link Settings#overlap} describes. */
  final long time;

  /** How much a label counts. It is 0 in a saved model from before labels had weights. */
  private final double weight;

  /** Makes an unlabelled one. */
  public Example(float[] features, double[] votes) {
    this(features, votes, Votes.NO_ANSWER, 0);
  }

  /** Makes a labelled one. */
  public Example(float[] features, double[] votes, int label, long time) {
    this(features, votes, label, time, 1);
  }

  /** Makes a labelled one that counts as {@code weight} labels, which must be more than none. */
  public Example(float[] features, double[] votes, int label, long time, double weight) {
    this.weight = weight;
    this.features = features;
    this.votes = Vectors.singles(votes, 0, votes.length);
    this.label = label;
    this.time = time;
  }

  /** Reads what {@link #row} gave, from the index {@code first} to the end. */
  public static Example ofRow(double[] row, int first, int classes) {
    float[] features = Vectors.singles(row, first + classes, row.length - first - classes);
    return new Example(features, Arrays.copyOfRange(row, first, first + classes));
  }

  /** Returns some leading values, then its votes, and then its features. */
  public double[] row(double... leading) {
    return StateArrays.flatten(
        new double[][] {leading, Vectors.doubles(votes), Vectors.doubles(features)});
  }

  /** Returns its features, which must not be changed. */
  public float[] features() {
    return features;
  }

  /** Returns the frozen classifier's probabilities. */
  public double[] votes() {
    return Vectors.doubles(votes);
  }

  /** Returns its true class, or {@link Votes#NO_ANSWER}. */
  public int label() {
    return label;
  }

  /** Returns when it came. */
  public long time() {
    return time;
  }

  double weight() {
    return weight > 0 ? weight : 1;
  }

  double vote(int index) {
    return index < votes.length ? votes[index] : 0;
  }

  int predicted() {
    return Votes.pick(Vectors.doubles(votes));
  }
}
