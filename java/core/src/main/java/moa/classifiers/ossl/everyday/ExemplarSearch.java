package moa.classifiers.ossl.everyday;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import moa.classifiers.ossl.arrays.Vectors;
import moa.classifiers.ossl.everyday.Exemplars.Point;

/**
 * Nearest-neighbour search over {@link Exemplars}, whose cost hardly grows with their number.
 *
 * <p>With many classes it is an inverted file: a few centroids stand for each class, and only the
 * classes with the nearest centroids are searched in full.
 */
final class ExemplarSearch {
  private static final int CLASSES_SEARCHED = 6;
  private static final int POINTS_PER_CENTROID = 27;

  /** The most that another direction of gravity adds to a distance, at rest and in motion. */
  private static final double TURN_AT_REST = 1;

  private static final double TURN_MOVING = 0.15;

  /** The acceleration's standard deviation, in g, at which a window counts as half at rest. */
  private static final double DEVIATION_OF_HALF_REST = 0.1;

  private final int[] taughtClasses;
  private final Block[] byClass;
  private final Block centroids;
  private final Block rivals;
  private final Block background;

  /** The latest window that was compared with the whole background, and the result. */
  private Frame compared;

  private float[] backgroundDistances;
  private int lastRival;
  private Frame rivalled;
  private final double[] nearestRival = new double[1];

  /** Points laid out by feature, so that all their distances are one matrix product. */
  private static final class Block {
    final List<Point> points;
    private final float[][] rows;

    Block(List<Point> points, int features) {
      this.points = points;
      rows = new float[features + 1][points.size()];
      for (int p = 0; p < points.size(); p++) {
        float[] scores = points.get(p).scores;
        for (int i = 0; i < features; i++) {
          rows[i][p] = -2 * scores[i] / features;
        }
        rows[features][p] = (float) meanSquare(scores, new float[features]);
      }
    }

    /** Returns the mean squared difference from each point, less the query's own mean square. */
    float[] partialDistances(float[] scores) {
      return Vectors.times(scores, rows);
    }

    /** Lowers each class's distance to that of its nearest point here. */
    void search(Frame frame, double ownSquare, double[] nearest) {
      float[] partial = partialDistances(frame.scores);
      for (int p = 0; p < partial.length; p++) {
        Point point = points.get(p);
        double distance = Math.max(partial[p] + ownSquare, 0);
        if (distance < nearest[point.label()]) {
          distance += turn(point, frame.up, 0);
          nearest[point.label()] = Math.min(nearest[point.label()], distance);
        }
      }
    }
  }

  ExemplarSearch(
      List<Point> taught, List<Point> rivalPoints, List<Point> backgroundPoints, int classes) {
    int features = taught.get(0).scores.length;
    taughtClasses = taught.stream().mapToInt(Point::label).distinct().toArray();
    byClass = new Block[classes];
    List<Point> means = new ArrayList<>();
    for (int c : taughtClasses) {
      List<Point> own = taught.stream().filter(p -> p.label() == c).collect(Collectors.toList());
      byClass[c] = new Block(own, features);
      for (int first = 0; first < own.size(); first += POINTS_PER_CENTROID) {
        means.add(centroid(own.subList(first, Math.min(first + POINTS_PER_CENTROID, own.size()))));
      }
    }
    centroids = new Block(means, features);
    rivals = new Block(rivalPoints, features);
    background = new Block(backgroundPoints, features);
  }

  private static Point centroid(List<Point> points) {
    double[] mean = points.get(0).row();
    for (int p = 1; p < points.size(); p++) {
      Vectors.approach(mean, points.get(p).row(), 1.0 / (p + 1));
    }
    return new Point(mean);
  }

  int[] taughtClasses() {
    return taughtClasses;
  }

  int kindOf(int label) {
    return byClass[label].points.get(0).kind();
  }

  /** Returns the distance to each class's nearest exemplar, or infinity if it was not searched. */
  double[] nearestByClass(Frame frame) {
    double ownSquare = meanSquare(frame.scores, new float[frame.scores.length]);
    double[] nearest = new double[byClass.length];
    Arrays.fill(nearest, Double.POSITIVE_INFINITY);
    for (int c : shortlist(frame, ownSquare, nearest.clone())) {
      byClass[c].search(frame, ownSquare, nearest);
    }
    return nearest;
  }

  private int[] shortlist(Frame frame, double ownSquare, double[] rough) {
    if (taughtClasses.length <= CLASSES_SEARCHED) {
      return taughtClasses;
    }
    centroids.search(frame, ownSquare, rough);
    int[] chosen = new int[CLASSES_SEARCHED];
    for (int place = 0; place < chosen.length; place++) {
      chosen[place] = taughtClasses[0];
      for (int c : taughtClasses) {
        chosen[place] = rough[c] < rough[chosen[place]] ? c : chosen[place];
      }
      rough[chosen[place]] = Double.POSITIVE_INFINITY;
    }
    return chosen;
  }

  /** Returns the distance to the nearest of the person's own windows of other activities. */
  double nearestRival(Frame frame) {
    if (rivalled != frame) {
      rivalled = frame;
      nearestRival[0] = Double.POSITIVE_INFINITY;
      rivals.search(frame, meanSquare(frame.scores, new float[frame.scores.length]), nearestRival);
    }
    return nearestRival[0];
  }

  /**
   * Returns the distance to the nearest background window, or to any that is near enough.
   *
   * @param handicap what is added for a background window of the motion class {@code kind}
   */
  double nearestBackground(Frame frame, int kind, double handicap, double nearEnough) {
    List<Point> points = background.points;
    if (points.isEmpty()) {
      return Double.POSITIVE_INFINITY;
    }
    // Windows overlap, so the last one's rival often settles this one too.
    Point last = points.get(lastRival);
    double least = meanSquare(last.scores, frame.scores) + (last.kind() == kind ? handicap : 0);
    if (least <= nearEnough) {
      return least;
    }
    if (compared != frame) {
      compared = frame;
      backgroundDistances = background.partialDistances(frame.scores);
    }
    least = Double.POSITIVE_INFINITY;
    for (int p = 0; p < backgroundDistances.length; p++) {
      double distance = backgroundDistances[p];
      if (distance < least && (distance += points.get(p).kind() == kind ? handicap : 0) < least) {
        least = distance;
        lastRival = p;
      }
    }
    return Math.max(least + meanSquare(frame.scores, new float[frame.scores.length]), 0);
  }

  static double distance(Point a, Point b) {
    return meanSquare(a.scores, b.scores) + turn(a, b.head, 2);
  }

  /** Returns what gravity's direction adds. It is most of a posture, and little of a gait. */
  private static double turn(Point point, double[] up, int first) {
    double chord = 0;
    for (int axis = 0; axis < 3; axis++) {
      double difference = point.head[2 + axis] - up[first + axis];
      chord += difference * difference;
    }
    double motion = point.head[5] / DEVIATION_OF_HALF_REST;
    return Math.min(2 * chord, TURN_MOVING + TURN_AT_REST / (1 + motion * motion));
  }

  private static double meanSquare(float[] a, float[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum / a.length;
  }
}
