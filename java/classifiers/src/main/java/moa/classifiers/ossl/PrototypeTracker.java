package moa.classifiers.ossl;

import com.github.javacliparser.FloatOption;
import com.github.javacliparser.IntOption;
import java.util.ArrayList;
import java.util.Arrays;
import moa.classifiers.ossl.members.LabelledRow;
import moa.core.StringUtils;

/**
 * A nearest-neighbour classifier whose stored labels move with the stream.
 *
 * <p>Each labelled instance becomes a prototype. Each unlabelled instance pulls its three nearest
 * prototypes a little toward itself, as in neural gas (Martinetz and Schulten, 1991). So an old
 * label stays with its cluster while that cluster drifts. Unlike {@link MeanTracker}, this suits
 * classes that have many clusters. It gains nothing where the instances form no clusters.
 *
 * <p>Distances are between standardised attributes. Memory is bounded, and nothing is random.
 */
public final class PrototypeTracker extends Tracking {
  private static final long serialVersionUID = 1L;

  private static final int VOTING_NEIGHBOURS = 7;
  private static final int MOVING_NEIGHBOURS = 3;

  /** This is added to squared distances, so that a ratio of two exists when both are zero. */
  private static final double LEAST_DISTANCE = 1e-9;

  /** How many of the latest labels are kept. */
  public IntOption windowOption =
      new IntOption("window", 'w', "The most prototypes to keep.", 300, 1, 1_000_000);

  /** How fast the prototypes move. At 0, this is an ordinary weighted kNN. */
  public FloatOption stepOption =
      new FloatOption(
          "step",
          'm',
          "The share of the way to an unlabelled instance that its nearest prototype moves.",
          0.05,
          0,
          1);

  /** The oldest is first. */
  private ArrayList<LabelledRow> prototypes;

  /** The neighbours of the last row that was voted on. The nearest is first. */
  private LabelledRow[] neighbours;

  /** The squared distance of the nearest neighbour, divided by that of each neighbour. */
  private double[] nearness;

  /** Creates a tracker with the default options. */
  public PrototypeTracker() {}

  @Override
  void forget() {
    Learners.requireNumbers(stepOption);
    prototypes = new ArrayList<>();
  }

  @Override
  double[] probabilities(double[] row, int classes) {
    findNeighbours(row);
    double[] votes = new double[classes];
    for (int n = 0; n < neighbours.length; n++) {
      votes[neighbours[n].label] += neighbours[n].weight * nearness[n];
    }
    return Votes.scale(votes, classes);
  }

  private void findNeighbours(double[] row) {
    double[] query = new double[row.length];
    double[] precisions = new double[row.length];
    for (int i = 0; i < row.length; i++) {
      if (!Double.isNaN(row[i]) && encoder.variance(i) >= Double.MIN_NORMAL) {
        query[i] = row[i];
        precisions[i] = 1 / encoder.variance(i);
      }
    }
    neighbours = new LabelledRow[Math.min(VOTING_NEIGHBOURS, prototypes.size())];
    double[] distances = new double[neighbours.length];
    Arrays.fill(distances, Double.POSITIVE_INFINITY);
    // Newer prototypes are tried first, so that they win a tie.
    for (int p = prototypes.size() - 1; p >= 0; p--) {
      double distance = squaredDistance(query, prototypes.get(p).values, precisions);
      int place = neighbours.length - 1;
      if (distance < distances[place]) {
        for (; place > 0 && distances[place - 1] > distance; place--) {
          distances[place] = distances[place - 1];
          neighbours[place] = neighbours[place - 1];
        }
        distances[place] = distance;
        neighbours[place] = prototypes.get(p);
      }
    }
    nearness = new double[neighbours.length];
    Arrays.setAll(nearness, n -> distances[0] / distances[n]);
  }

  private static double squaredDistance(double[] one, double[] other, double[] precisions) {
    double sum = LEAST_DISTANCE;
    for (int i = 0; i < one.length; i++) {
      double difference = one[i] - other[i];
      sum += difference * difference * precisions[i];
    }
    return sum < Double.MAX_VALUE ? sum : Double.MAX_VALUE;
  }

  @Override
  void learnLabelled(LabelledRow row, int classes) {
    encoder.observe(row.values);
    Arrays.setAll(row.values, i -> Double.isNaN(row.values[i]) ? encoder.mean(i) : row.values[i]);
    prototypes.add(row);
    if (prototypes.size() > windowOption.getValue()) {
      prototypes.remove(0);
    }
  }

  @Override
  int learnUnlabelled(double[] row, double[] probabilities, double weight) {
    double[] target = encoder.observe(row);
    for (int n = 0; n < Math.min(MOVING_NEIGHBOURS, neighbours.length); n++) {
      double step = Math.min(weight * stepOption.getValue() * nearness[n], 1);
      double[] prototype = neighbours[n].values;
      for (int i = 0; i < row.length; i++) {
        prototype[i] += Double.isNaN(target[i]) ? 0 : step * (target[i] - prototype[i]);
      }
    }
    return stepOption.getValue() > 0 ? neighbours[0].label : Votes.NO_ANSWER;
  }

  @Override
  public String getPurposeString() {
    return "Nearest neighbours among labelled prototypes, which unlabelled instances move.";
  }

  @Override
  public void getModelDescription(StringBuilder out, int indent) {
    int count = prototypes == null ? 0 : prototypes.size();
    StringUtils.appendIndented(out, indent, "The nearest of " + count + " moving prototypes.");
    StringUtils.appendNewline(out);
  }
}
