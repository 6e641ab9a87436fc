package moa.classifiers.ossl.samples;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

/** Unbroken samples of one lesson, and the rule by which they are recognised in a signal. */
public final class Clip {
  /** Stands in for the number of a first sample that is not known. */
  static final long NO_START = -1;

  /** In g. Copies of one recording agree to within this, even if one was saved to 4 decimals. */
  static final double SAME_READING = 1e-4;

  /**
   * A resting sensor repeats a few values, so two of its stretches can agree by chance. Agreement
   * proves that they are one stretch only if it covers this many different readings.
   */
  private static final int DISTINCT_READINGS = 32;

  private static final int SECOND = (int) Sampling.RATE;

  final int lesson;
  public final int label;
  public final int kind;

  /** The number of its first sample in its recording, or {@link #NO_START}. */
  public final long start;

  public final double[] samples;

  /** The base's probabilities for each second of it, or null if it has not been judged. */
  public final double[][] votes;

  Clip(int lesson, int label, int kind, long start, double[] samples, double[][] votes) {
    this.lesson = lesson;
    this.label = label;
    this.kind = kind;
    this.start = start;
    this.samples = samples;
    this.votes = votes;
  }

  /** Returns how many rows of votes a clip of this length has. */
  static int seconds(int length) {
    return (length + SECOND - 1) / SECOND;
  }

  /** Returns it with votes from a signal in which its first sample has this number. */
  public Clip withVotes(IntFunction<double[]> bySample, int first) {
    double[][] rows = new double[seconds(length())][];
    Arrays.setAll(rows, second -> bySample.apply(first + second * SECOND + SECOND / 2));
    return new Clip(lesson, label, kind, start, samples, rows);
  }

  /** Returns it without the base's votes, for another base to judge. */
  public Clip withoutVotes() {
    return new Clip(lesson, label, kind, start, samples, null);
  }

  public Clip inLesson(int number, int newLabel, int newKind) {
    return new Clip(number, newLabel, newKind, start, samples, votes);
  }

  Clip at(long newStart) {
    return new Clip(lesson, label, kind, newStart, samples, votes);
  }

  public double[] votesAt(int sample) {
    return votes[Math.min(sample / SECOND, votes.length - 1)];
  }

  public int length() {
    return samples.length / CHANNELS;
  }

  Clip part(int from, int to) {
    double[] part = Arrays.copyOfRange(samples, from * CHANNELS, to * CHANNELS);
    Clip clip = new Clip(lesson, label, kind, start == NO_START ? start : start + from, part, null);
    return votes == null ? clip : clip.withVotes(this::votesAt, from);
  }

  /**
   * Marks those of its samples that are also in one of these signals.
   *
   * <p>Two pieces of one recording agree over the whole of their overlap. That identifies them if
   * the overlap is varied enough. If it is not, they must also lie at the same time in their
   * recordings, or be equal from end to end where that time is not known.
   */
  BitSet sharedWith(List<Clip> signals) {
    BitSet shared = new BitSet();
    boolean varied = isVaried(0, length());
    int rarest = rarest();
    for (Clip other : signals) {
      double[] signal = other.samples;
      int count = signal.length / CHANNELS;
      if (start == NO_START || other.start == NO_START) {
        shared.set(0, count == length() && agrees(signal, 0, 0, count) ? count : 0);
      } else if (start - other.start > -length() && start - other.start < count) {
        markIfEqual(signal, (int) (start - other.start), false, shared);
      }
      // The rarest reading is compared first, so that a wrong offset seldom costs more than that.
      for (int offset = 1 - length(); varied && offset < count; offset++) {
        int at = offset + rarest;
        if (at < 0 || at >= count || agrees(signal, offset, rarest, rarest + 1)) {
          markIfEqual(signal, offset, true, shared);
        }
      }
    }
    return shared;
  }

  /** The clip's first sample lies at this offset in the signal. */
  private void markIfEqual(double[] signal, int offset, boolean needsVariety, BitSet shared) {
    int from = Math.max(0, -offset);
    int to = Math.min(length(), signal.length / CHANNELS - offset);
    if (agrees(signal, offset, from, to) && (!needsVariety || isVaried(from, to))) {
      shared.set(from, to);
    }
  }

  private boolean agrees(double[] signal, int offset, int from, int to) {
    for (int at = from * CHANNELS; at < to * CHANNELS; at += CHANNELS) {
      for (int axis = 0; axis < 3; axis++) {
        if (Math.abs(samples[at + axis] - signal[offset * CHANNELS + at + axis]) > SAME_READING) {
          return false;
        }
      }
    }
    return true;
  }

  boolean isVaried(int from, int to) {
    Set<Long> readings = new HashSet<>();
    for (int t = from; t < to && readings.size() < DISTINCT_READINGS; t++) {
      long reading = 0;
      for (int axis = 0; axis < 3; axis++) {
        reading = (reading << 21) + Math.round(samples[t * CHANNELS + axis] / (2 * SAME_READING));
      }
      readings.add(reading);
    }
    return readings.size() == DISTINCT_READINGS;
  }

  /** Returns the sample that differs most from the one before it. */
  private int rarest() {
    int rarest = 0;
    double largest = 0;
    for (int at = CHANNELS; at < samples.length; at += CHANNELS) {
      double change = 0;
      for (int axis = 0; axis < 3; axis++) {
        change += Math.abs(samples[at + axis] - samples[at - CHANNELS + axis]);
      }
      if (change > largest) {
        largest = change;
        rarest = at / CHANNELS;
      }
    }
    return rarest;
  }
}
