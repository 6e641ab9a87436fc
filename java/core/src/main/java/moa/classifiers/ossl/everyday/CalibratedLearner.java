package moa.classifiers.ossl.everyday;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.Votes;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.everyday.ContextNetwork.Encoded;

/**
 * A network that reads a window beside the person's {@link GaitReference}, and a forward filter.
 *
 * <p>Adapting only ever changes the reference. The network stays as it was fitted.
 */
final class CalibratedLearner extends EverydayLearner {
  private static final long serialVersionUID = 1L;

  private final CalibratedBase base;
  private final GaitReference reference;

  @SuppressWarnings("deprecation") // The second base needs it.
  private final PutDown putDown = new PutDown();

  /** It takes the place of {@link #putDown} in newer bases, and is otherwise null. */
  private final NonWear nonWear;

  private final double[] belief;

  /** The latest window's person and recording. */
  private final double[] context = {-1, -1};

  private Encoded latest;
  private double[] uncalibrated;
  private transient Review review;

  /** The features of that window. A sensor at rest may repeat them. */
  private transient double[] encoded;

  CalibratedLearner(Map<String, double[]> state) {
    base = new CalibratedBase(state);
    reference = new GaitReference(base.network.components());
    nonWear = base.judgesPeriods() ? new NonWear() : null;
    belief = new double[base.activities()];
  }

  @Override
  public Review startReview(int held) {
    review = new Review(base, reference.copy(), nonWear == null ? null : nonWear.copy(), held);
    return review;
  }

  @Override
  public void endReview() {
    review = null;
  }

  @Override
  public double[] predict(double[] attributes) {
    if (attributes.length < 2 + MotionFeatures.FIRST_VERSION) {
      throw new IllegalArgumentException(
          "A window has '" + attributes.length + "' attributes, but needs " + (2 + features()));
    }
    // Programs written for the first base compute only the first version of the features.
    double[] motion = Arrays.copyOfRange(attributes, 2, attributes.length);
    motion = motion.length >= features() ? motion : MotionFeatures.fromFirstVersion(motion, 0);
    if (!Arrays.equals(motion, encoded)) {
      encoded = motion;
      latest = base.network.encode(motion);
      uncalibrated = base.uncalibrated(latest);
    }
    boolean stranger = attributes[0] != context[0];
    boolean afterBreak = stranger || attributes[1] != context[1];
    if (stranger) {
      person().values().forEach(rows -> Arrays.stream(rows).forEach(row -> Arrays.fill(row, 0)));
    }
    System.arraycopy(attributes, 0, context, 0, 2);
    double down =
        nonWear == null
            ? putDown.step(latest.cues, afterBreak)
            : nonWear.step(motion, motion, afterBreak);
    if (afterBreak || down > 0.5) {
      reference.markUncertain();
    }
    if (review != null && nonWear == null) {
      review.add(latest, uncalibrated, afterBreak, down, putDown.stillWindows(), null);
    } else if (review != null) {
      review.add(new LazyWindow(motion, latest, uncalibrated), afterBreak);
    }
    double[] evidence = base.calibrated(latest, reference, uncalibrated);
    double continuity = stranger ? 0 : afterBreak ? base.smoothing().continuityAtBreak : 1;
    base.chain.filter(belief, evidence, continuity);
    double[] answer = tempered(evidence);
    base.putDown(answer, down);
    return answer;
  }

  /** Mixes the network's doubt into the filter's belief, without changing the winner. */
  private double[] tempered(double[] evidence) {
    int best = Votes.pick(belief);
    double[] shares = belief.clone();
    Vectors.approach(shares, evidence, base.smoothing().filterEvidenceShare);
    for (int a = 0; a < shares.length; a++) {
      shares[a] = a == best ? shares[a] : Math.min(shares[a], 0.99 * shares[best]);
    }
    return Vectors.normalise(shares);
  }

  @Override
  public int learn(int answer) {
    if (!base.isGait(answer)) {
      reference.interrupt();
      return Votes.NO_ANSWER;
    }
    // Where a lesson overruled the base, the lesson says which gait it is.
    double[] gaits = uncalibrated.clone();
    if (answer != Votes.pick(belief)) {
      Arrays.setAll(gaits, a -> a == answer ? 1 : 0);
    }
    return base.calibrate(reference, latest.cues, gaits) ? answer : Votes.NO_ANSWER;
  }

  @Override
  public int activities() {
    return base.activities();
  }

  @Override
  public int features() {
    return MotionFeatures.COUNT;
  }

  @Override
  public int motionClass(int activity) {
    return base.motionClass(activity);
  }

  @Override
  public void exportBase(Map<String, double[]> state) {
    base.export(state);
  }

  @Override
  Map<String, double[][]> person() {
    Map<String, double[][]> tables = new LinkedHashMap<>();
    tables.put("context", new double[][] {context});
    tables.put("belief", new double[][] {belief});
    reference.expose(tables);
    if (nonWear == null) {
      putDown.expose(tables);
    } else {
      nonWear.expose(tables);
    }
    return tables;
  }
}
