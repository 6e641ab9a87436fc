package moa.classifiers.ossl.adaptation;

import java.io.Serializable;
import java.util.Arrays;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * A forward filter whose one parameter, how long a class persists, is learned without labels.
 *
 * <p>The probability of staying is Cohen's kappa between each prediction and the one before, less
 * two standard errors. On a stream with no temporal dependence that is zero, and the filter does
 * nothing.
 */
public final class Persistence implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final double MOST_STAYING = 0.99;

  private final double floor;
  private double[] counts = new double[0];
  private double pairs;
  private double agreements;

  /** Each class's probability at the instance before, or null after a break. */
  private double[] belief;

  private int previous;

  /** Takes what is added to each probability, so that no one instance rules a class out. */
  public Persistence(double floor) {
    this.floor = floor;
  }

  /** Returns the next instance's probabilities in the light of those before. It changes nothing. */
  public double[] filter(double[] votes) {
    double staying = staying();
    if (belief == null || belief.length != votes.length || staying == 0 || Votes.pick(votes) < 0) {
      return votes;
    }
    double[] shares = new double[votes.length];
    Arrays.setAll(
        shares, c -> (votes[c] + floor) * (staying * belief[c] + (1 - staying) / votes.length));
    return Vectors.normalise(shares);
  }

  /** Moves on past an instance, with its label if that is known, or else with -1. */
  public void step(double[] votes, int label) {
    int predicted = Votes.pick(votes);
    if (predicted < 0) {
      interrupt();
      return;
    }
    double[] next = filter(votes).clone();
    Arrays.setAll(next, c -> label < 0 ? next[c] : c == label ? 1 : 0);
    if (belief != null) {
      counts = Arrays.copyOf(counts, votes.length);
      counts[predicted]++;
      pairs++;
      agreements += predicted == previous ? 1 : 0;
    }
    belief = next;
    previous = predicted;
  }

  /** Notes that the next instance does not follow the last that it stepped past. */
  public void interrupt() {
    belief = null;
  }

  /** Returns the probability that an instance has its class from the one before. */
  public double staying() {
    // One pair of no known class is added, so that a stream of a single class so far has a kappa.
    double chance = Vectors.dot(counts, counts) / ((pairs + 1) * (pairs + 1));
    double agreement = agreements / (pairs + 1);
    double error = Math.sqrt(agreement * (1 - agreement) / (pairs + 1));
    return Math.max(0, Math.min((agreement - 2 * error - chance) / (1 - chance), MOST_STAYING));
  }
}
