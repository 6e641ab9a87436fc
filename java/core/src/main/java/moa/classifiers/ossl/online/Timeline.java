package moa.classifiers.ossl.online;

import static moa.classifiers.ossl.samples.Sampling.RATE;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.samples.LabelledStretches;

/**
 * Smooths a stream's evidence forward and backward, into spans that cover every sample.
 *
 * <p>A span is four numbers: its start and end in seconds, its activity, and its confidence. The
 * activity past the model's last is no answer. The stream may be of any length, since spans are
 * handed over as they are settled.
 */
public final class Timeline {
  /** How many windows are smoothed at a time. */
  private static final int BLOCK = 8192;

  /** The windows on either side of a block that are smoothed with it. The chain forgets sooner. */
  private static final int MARGIN = 512;

  private final Smoothing constants;
  private final Evidence evidence;
  private final TeachingLayer lessons;
  private final LabelledStretches labelled;
  private final int activities;
  private final double[] priors;
  private final HiddenMarkovModel chain;
  private final double middle;
  private final long origin;

  /** The steps that are still needed. Those before {@link #handed} only serve as a margin. */
  private final List<Step> steps = new ArrayList<>();

  private int handed;

  /** The steps before this one have their evidence. */
  private int judged;

  private double reached;
  private Stretch latest;

  /** Samples with no gap between them. */
  private static final class Stretch {
    long recording;
    long first;
    long stop;
    boolean hasWindow;
  }

  /** A window, or a whole stretch that is too short for one and so has only its neighbours. */
  private static final class Step {
    final double middle;
    final Stretch stretch;
    double[] probabilities;

    Step(double middle, Stretch stretch) {
      this.middle = middle;
      this.stretch = stretch;
    }
  }

  /**
   * Begins with no samples.
   *
   * @param evidence or null to smooth the online probabilities that {@link #add} is given
   * @param lessons that correct the evidence, and whose own stretches keep their labels; or null
   * @param activities how many the model has, taught ones included
   * @param window the samples in a window
   * @param step the samples from one window to the next
   * @param origin the number of the sample that is time 0
   */
  public Timeline(
      Smoothing constants,
      Evidence evidence,
      TeachingLayer lessons,
      int activities,
      int window,
      int step,
      long origin) {
    this.constants = constants;
    this.evidence = evidence;
    this.lessons = evidence == null ? null : lessons;
    labelled = lessons == null ? null : lessons.labelledStretches();
    this.activities = activities;
    this.origin = origin;
    middle = window / 2.0 + (evidence == null ? 0 : evidence.delay());
    double[] known = evidence == null ? filled(activities, 1.0 / activities) : evidence.priors();
    priors = filled(activities + 1, Arrays.stream(known).average().orElse(1));
    System.arraycopy(known, 0, priors, 0, known.length);
    double power = Math.min(1, constants.evidencePerStep * step / window);
    chain = new HiddenMarkovModel(transitions(known.length), priors, power);
    if (this.lessons != null) {
      lessons.startReview();
    }
  }

  /** Widens the chain of the known activities, with states for taught ones and for no answer. */
  private double[] transitions(int known) {
    double[] fitted = evidence == null ? null : evidence.transitions();
    int states = priors.length;
    double[] all = new double[states * states];
    for (int from = 0; from < states; from++) {
      double[] row = filled(states, constants.rareChange);
      if (from < known && fitted != null) {
        System.arraycopy(fitted, from * known, row, 0, known);
      } else {
        Arrays.fill(row, 0, from < known ? known : 0, constants.unfittedChange);
        row[from]++;
      }
      double sum = Arrays.stream(row).sum();
      for (int to = 0; to < states; to++) {
        all[from * states + to] = row[to] / sum;
      }
    }
    return all;
  }

  /** Returns whether {@link #scan} has any use for the samples. */
  public boolean needsSamples() {
    return labelled != null && !labelled.isEmpty();
  }

  /** Looks for labelled stretches in rows of samples, before {@link #add} is told of them. */
  public void scan(long first, double[] samples, int channels) {
    if (needsSamples()) {
      labelled.scan(first - origin, samples, channels);
    }
  }

  /**
   * Notes some samples, once the learner has predicted the windows that they complete.
   *
   * @param recording a new number follows a break
   * @param first the number of the first of the samples
   * @param stop one past that of the last
   * @param starts the first sample of each of the windows
   * @param online their probabilities, end to end, which are read only if there is no evidence
   * @return the spans that are now settled, end to end
   */
  public double[] add(long recording, long first, long stop, long[] starts, double[] online) {
    if (stop > first) {
      if (latest == null || latest.recording != recording) {
        endStretch();
        latest = new Stretch();
        latest.recording = recording;
        latest.first = first;
      }
      latest.stop = stop;
    }
    for (long start : starts) {
      latest.hasWindow = true;
      steps.add(new Step(start + middle, latest));
    }
    judge(evidence == null ? online : evidence.takeSettled());
    return smooth(MARGIN + BLOCK);
  }

  /** Ends the recording, and returns the rest of its spans. */
  public double[] finish() {
    endStretch();
    judge(evidence == null ? new double[0] : evidence.take());
    return smooth(1);
  }

  private void endStretch() {
    if (latest != null && !latest.hasWindow) {
      steps.add(new Step((latest.first + latest.stop) / 2.0, latest));
    }
    latest = null;
  }

  /** Gives the next windows their probabilities, and one more for having no answer. */
  private void judge(double[] given) {
    double[] all = lessons == null ? given : lessons.review(given);
    for (int at = 0; judged < steps.size(); judged++) {
      Step step = steps.get(judged);
      if (!step.stretch.hasWindow) {
        step.probabilities = priors;
      } else if (at < all.length) {
        step.probabilities = new double[activities + 1];
        System.arraycopy(all, at, step.probabilities, 0, activities);
        step.probabilities[activities] = Votes.pick(step.probabilities) < 0 ? 1 : 0;
        at += activities;
      } else {
        return;
      }
    }
  }

  /** Hands over a block at a time, while at least so many steps are waiting. */
  private double[] smooth(int waiting) {
    if (judged - handed < waiting) {
      return new double[0];
    }
    DoubleStream.Builder spans = DoubleStream.builder();
    while (judged - handed >= waiting) {
      int until = Math.min(handed + BLOCK, judged);
      double[] posteriors = posteriors(Math.min(until + MARGIN, judged));
      for (; handed < until; handed++) {
        addSpan(spans, posteriors);
      }
      int spent = Math.max(handed - MARGIN, 0);
      steps.subList(0, spent).clear();
      handed -= spent;
      judged -= spent;
    }
    return spans.build().toArray();
  }

  private double[] posteriors(int count) {
    double[] table = new double[count * priors.length];
    double[] continuities = new double[count];
    for (int t = 0; t < count; t++) {
      Step step = steps.get(t);
      Step before = steps.get(Math.max(t - 1, 0));
      double lost = step.stretch == before.stretch ? 0 : (step.middle - before.middle) / RATE;
      continuities[t] = Math.exp(-lost / constants.continuitySeconds);
      System.arraycopy(step.probabilities, 0, table, t * priors.length, priors.length);
    }
    return chain.smooth(table, continuities);
  }

  private void addSpan(DoubleStream.Builder spans, double[] posteriors) {
    Step step = steps.get(handed);
    double[] now = row(posteriors, handed);
    int best = Votes.pick(now);
    double end = step.stretch.stop;
    if (handed + 1 < judged && steps.get(handed + 1).stretch == step.stretch) {
      // A change lies where the two activities' probabilities cross between the windows' middles.
      double[] next = row(posteriors, handed + 1);
      int nextBest = Votes.pick(next);
      double before = now[best] - now[nextBest] + 1e-12;
      double after = next[nextBest] - next[best] + 1e-12;
      double distance = steps.get(handed + 1).middle - step.middle;
      end = Math.rint(step.middle + distance * before / (before + after));
    }
    boolean blind = !step.stretch.hasWindow;
    double share = constants.evidenceShare;
    double confidence = (1 - share) * now[best] + (blind ? 0 : share * step.probabilities[best]);
    int activity = blind && now[best] < 0.5 ? activities : best;
    for (double start = Math.max(reached, step.stretch.first); start < end; start = reached) {
      int label = needsSamples() ? labelled.labelAt(start - origin) : -1;
      reached = needsSamples() ? Math.min(end, labelled.nextEdge(start - origin) + origin) : end;
      spans.add((start - origin) / RATE).add((reached - origin) / RATE);
      spans.add(label < 0 ? activity : label);
      spans.add(label >= 0 ? 1 : activity == activities ? 0 : confidence);
    }
  }

  private double[] row(double[] table, int step) {
    return Arrays.copyOfRange(table, step * priors.length, (step + 1) * priors.length);
  }

  private static double[] filled(int length, double value) {
    double[] values = new double[length];
    Arrays.fill(values, value);
    return values;
  }
}
