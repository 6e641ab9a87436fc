package moa.classifiers.ossl.everyday;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * Follows one person: the kind of motion, their posture, and whether they carry the phone.
 *
 * @deprecated Only stored models of the first base need it.
 */
@Deprecated
public final class Tracker implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How many activities it tells apart. */
  public static final int ACTIVITIES = 9;

  /** The networks' outputs: each gait on the thigh, each elsewhere, cycling, rest and other. */
  public static final int MOTIONS = MotionFilter.GAITS + MotionFilter.STATES;

  private static final int STANDING = 5;
  private static final int SITTING_OR_LYING = 6;
  private static final int NOT_CARRIED = 7;
  private static final int UNKNOWN = 8;
  private static final int[] KINDS = {1, 2, 2, 3, 4, Exemplars.AT_REST, Exemplars.AT_REST};
  private static final double SURE = 0.9;
  private static final double FAIRLY_SURE = 0.8;
  private static final double NETWORKS_SHARE = 0.35;

  private final Networks networks;
  private final MotionFilter filter = new MotionFilter();
  private final Posture posture = new Posture();
  private final Stillness stillness = new Stillness();
  private final OwnGaits gaits;

  /** The latest window's person and recording. */
  private final double[] context = {-1, -1};

  private double[] likelihoods;

  /**
   * Starts with no knowledge of the person.
   *
   * @param networks with {@link #MOTIONS} outputs
   * @param features how many they read
   */
  public Tracker(Networks networks, int features) {
    this.networks = networks;
    gaits = new OwnGaits(features);
  }

  /** Returns an activity's kind of motion, as {@link Exemplars} takes it. */
  public static int kindOf(int activity) {
    return activity < KINDS.length ? KINDS[activity] : Exemplars.NEW_KIND;
  }

  /** Moves on to a window, and returns each activity's probability. */
  public double[] step(Frame frame) {
    if (frame.person != context[0] || frame.recording != context[1]) {
      filter.restart();
      stillness.restart();
      posture.doubt();
      posture.interrupt();
      if (frame.person != context[0]) {
        forgetPerson();
      }
      context[0] = frame.person;
      context[1] = frame.recording;
    }
    double[] motions = Vectors.softmax(networks.logits(frame.scores));
    likelihoods = Arrays.copyOfRange(motions, MotionFilter.GAITS, MOTIONS);
    for (int g = 0; g < MotionFilter.GAITS; g++) {
      likelihoods[g] += motions[g];
    }
    filter.step(gaits.adjust(likelihoods, frame.scores));

    double[] belief = calibrated(filter.belief());
    double[] activities = Arrays.copyOf(belief, ACTIVITIES);
    double down = stillness.step(frame);
    double standing = posture.standing(frame);
    activities[STANDING] = belief[MotionFilter.REST] * (1 - down) * standing;
    activities[SITTING_OR_LYING] = belief[MotionFilter.REST] * (1 - down) * (1 - standing);
    activities[NOT_CARRIED] = belief[MotionFilter.REST] * down;
    activities[UNKNOWN] = belief[MotionFilter.OTHER];
    if (down > 0.5) {
      posture.doubt();
    }
    return activities;
  }

  /**
   * The filter grows sure of any answer that lasts, though the networks' errors last too. So the
   * doubt that they have of this window is spread over the other states, which keeps the winner.
   */
  private double[] calibrated(double[] belief) {
    int best = 0;
    for (int s = 0; s < MotionFilter.STATES; s++) {
      best = belief[s] > belief[best] ? s : best;
    }
    double[] shares = belief.clone();
    Vectors.approach(shares, likelihoods, NETWORKS_SHARE);
    for (int s = 0; s < MotionFilter.STATES; s++) {
      shares[s] = s == best ? shares[s] : Math.min(shares[s], 0.99 * shares[best]);
    }
    return Vectors.normalise(shares);
  }

  /**
   * Learns from the window just stepped to, if it is a gait or cycling. Rest is never learned, and
   * so nor is a phone that was put down; neither is unknown motion.
   *
   * @param frame as given to {@link #step}
   * @param answer the activity that was given for it in the end
   * @return that activity if it was learned, or -1
   */
  public int learn(Frame frame, int answer) {
    double[] belief = filter.belief();
    boolean gait =
        answer >= 0 && answer < MotionFilter.GAITS && MotionFilter.anyGait(belief) >= SURE;
    if (gait && MotionFilter.anyGait(likelihoods) >= FAIRLY_SURE) {
      posture.learn(frame, belief[MotionFilter.WALKING] > FAIRLY_SURE);
    } else {
      posture.interrupt();
    }
    boolean stairs = answer == MotionFilter.UPSTAIRS || answer == MotionFilter.DOWNSTAIRS;
    if (answer < 0
        || answer > MotionFilter.CYCLING
        || belief[answer] < SURE
        || stairs && likelihoods[answer] < SURE) {
      return -1;
    }
    gaits.learn(answer, frame.scores);
    return answer;
  }

  private void forgetPerson() {
    Map<String, double[][]> learned = new LinkedHashMap<>();
    posture.expose(learned);
    gaits.expose(learned);
    learned.values().forEach(rows -> Arrays.stream(rows).forEach(row -> Arrays.fill(row, 0)));
  }

  /** Returns what it knows of the person, as arrays by name that may be overwritten. */
  public Map<String, double[][]> tables() {
    Map<String, double[][]> tables = new LinkedHashMap<>();
    tables.put("context", new double[][] {context});
    filter.expose(tables);
    posture.expose(tables);
    stillness.expose(tables);
    gaits.expose(tables);
    return tables;
  }
}
