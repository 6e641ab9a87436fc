package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import java.util.Arrays;
import java.util.LinkedHashMap;
import moa.classifiers.ossl.members.DriftingCoefficients;
import moa.classifiers.ossl.members.LabelledRow;
import moa.classifiers.ossl.members.RecentRows;
import moa.classifiers.ossl.members.Softmax;
import moa.classifiers.ossl.members.Trend;
import moa.core.StringUtils;

/**
 * Dynamic logistic regression (Penny and Roberts, 1999): a linear classifier whose coefficients are
 * expected to drift. It needs few labels, and it has no learning rate to tune.
 *
 * <p>Unlabelled instances get no pseudo-labels. They count as time in which the coefficients may
 * drift, so a label after a long gap moves the coefficients further.
 *
 * <p>With {@code -t}, all instances also keep up a moving average of each attribute. That average
 * and the instance's difference from it are then the inputs. So the classifier can learn to ignore
 * a drift that all classes share, and can use what came just before. The average is only right if
 * the instances are offered for training, with or without their labels. While most are only voted
 * on, the classifier has no opinion.
 *
 * <p>Memory is bounded, and nothing is random.
 */
public final class LogisticTracker extends Tracking {
  private static final long serialVersionUID = 1L;

  /** Inputs are standard scores, and are limited to this size. */
  private static final double LARGEST_INPUT = 4;

  /** This share of an attribute's overall variance is added to its variance around the average. */
  private static final double VARIANCE_FLOOR = 0.001;

  /** How fast the coefficients are expected to move. */
  public FloatOption driftOption =
      new FloatOption(
          "drift", 'q', "The variance of a coefficient's step at each instance.", 0.00001, 0, 1);

  /** The span of the moving average. */
  public IntOption trendOption =
      new IntOption(
          "trend",
          't',
          "About how many instances the moving average covers (0 = use no moving average).",
          0,
          0,
          Integer.MAX_VALUE);

  /** By class, in the order of the classes' first labels. */
  private LinkedHashMap<Integer, DriftingCoefficients> coefficients;

  private Trend trend;

  /** A delayed label must be learned with the moving average of its own time. */
  private RecentRows<double[]> earlierInputs;

  /** The row that was last voted on, until it is offered for training. */
  private double[] present;

  private long rowsSinceLabel;

  /** Creates a tracker with the default options. */
  public LogisticTracker() {}

  @Override
  void forget() {
    Learners.requireNumbers(driftOption);
    coefficients = new LinkedHashMap<>();
    trend = null;
    present = null;
    earlierInputs = new RecentRows<>();
    rowsSinceLabel = 0;
  }

  @Override
  double[] probabilities(double[] row, int classes) {
    double[] inputs = inputs(row);
    if (trend == null) {
      return softmax(inputs, classes);
    }
    if (present != null && !Arrays.equals(present, row)) {
      trend.miss();
    }
    present = row;
    earlierInputs.put(RecentRows.key(row), inputs);
    return trend.isCurrent() ? softmax(inputs, classes) : new double[classes];
  }

  private double[] softmax(double[] inputs, int classes) {
    double[] scores = new double[classes];
    Arrays.fill(scores, Double.NEGATIVE_INFINITY);
    coefficients.forEach((label, own) -> scores[label] = own.score(inputs));
    return Softmax.of(scores);
  }

  /** Returns a 1 for the intercept, and then one or two standard scores for each dimension. */
  private double[] inputs(double[] row) {
    double[] inputs = new double[1 + (trend == null ? 1 : 2) * row.length];
    inputs[0] = 1;
    for (int i = 0; i < row.length; i++) {
      double variance = encoder.variance(i);
      if (trend == null) {
        inputs[1 + i] = standardScore(row[i] - encoder.mean(i), variance);
      } else {
        double around = trend.variance(i) + VARIANCE_FLOOR * variance;
        inputs[1 + 2 * i] = standardScore(row[i] - trend.average(i), around);
        inputs[2 + 2 * i] = standardScore(trend.average(i) - encoder.mean(i), variance);
      }
    }
    return inputs;
  }

  private static double standardScore(double difference, double variance) {
    if (Double.isNaN(difference) || variance == 0) {
      return 0;
    }
    return Math.max(-LARGEST_INPUT, Math.min(difference / Math.sqrt(variance), LARGEST_INPUT));
  }

  @Override
  void learnLabelled(LabelledRow row, int classes) {
    if (coefficients.isEmpty() && trendOption.getValue() > 0) {
      trend = new Trend(row.values.length, trendOption.getValue());
    }
    double[] remembered = earlierInputs.take(RecentRows.key(row.values));
    double[] inputs = remembered == null ? inputs(row.values) : remembered;
    coefficients.computeIfAbsent(row.label, label -> new DriftingCoefficients(inputs.length));
    double[] predicted = softmax(inputs, classes);
    // Two classes need only one set of coefficients, so the first class's then stay at zero.
    int toSkip = coefficients.size() <= 2 ? 1 : 0;
    for (int label : coefficients.keySet()) {
      if (toSkip-- <= 0) {
        DriftingCoefficients own = coefficients.get(label);
        own.drift(driftOption.getValue() * rowsSinceLabel);
        own.update(inputs, predicted[label], label == row.label ? 1 : 0, row.weight);
      }
    }
    rowsSinceLabel = 0;
    boolean delayed = remembered != null && !Arrays.equals(present, row.values);
    if (!delayed) {
      passTime(row.values);
    }
  }

  @Override
  int learnUnlabelled(double[] row, double[] probabilities, double weight) {
    passTime(row);
    return Votes.NO_ANSWER;
  }

  private void passTime(double[] row) {
    double[] limited = encoder.observe(row);
    present = null;
    rowsSinceLabel++;
    if (trend != null) {
      trend.add(limited);
    }
  }

  @Override
  public String getPurposeString() {
    return "Logistic regression with drifting coefficients, on attributes and their moving"
        + " averages.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    int classes = coefficients == null ? 0 : coefficients.size();
    StringUtils.appendIndented(out, indent, "A logistic regression of " + classes + " classes.");
    StringUtils.appendNewline(out);
  }
}
