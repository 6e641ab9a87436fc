package moa.classifiers.ossl.online;

import java.util.Arrays;
import moa.classifiers.ossl.Votes;

/** A learner and a person's lessons: the lessons have the last word, and the learner hears it. */
public final class Pipeline implements OnlineLearner {
  private final OnlineLearner learner;
  private final TeachingLayer lessons;
  private final int learnerWidth;
  private double[] latest;
  private double[] untaught;

  /**
   * Joins the two.
   *
   * @param learner of any method
   * @param lessons or null if nothing was taught
   * @param learnerWidth how many attributes the learner takes. If a window has more, the rest are
   *     the motion features that the lessons need. If not, the learner's own begin with those.
   */
  public Pipeline(OnlineLearner learner, TeachingLayer lessons, int learnerWidth) {
    this.learner = learner;
    this.lessons = lessons;
    this.learnerWidth = learnerWidth;
  }

  @Override
  public double[] predict(double[] attributes) {
    double[] own = attributes;
    double[] motion = attributes;
    if (attributes.length > learnerWidth) {
      own = Arrays.copyOf(attributes, learnerWidth);
      motion = Arrays.copyOfRange(attributes, learnerWidth - 2, attributes.length);
      System.arraycopy(attributes, 0, motion, 0, 2);
    }
    double[] probabilities = learner.predict(own);
    latest = motion;
    untaught = probabilities;
    return lessons == null ? probabilities : lessons.apply(probabilities, motion);
  }

  @Override
  public int learn(int answer) {
    if (learner instanceof KeepsUnlabelled && latest != null) {
      ((KeepsUnlabelled) learner).keepUnlabelled(latest, untaught);
    }
    return learner.learn(answer);
  }

  /**
   * Takes a prequential step for each row of a flat array.
   *
   * @param rows each holds a window's attributes, and then 1 if it may be learned or 0 if not
   * @param width the length of a row
   * @return for each row, every class's probability and then the pseudo-label learned, or -1
   */
  public double[] run(double[] rows, int width) {
    int count = rows.length / width;
    double[] results = new double[0];
    for (int row = 0; row < count; row++) {
      int last = (row + 1) * width - 1;
      double[] probabilities = predict(Arrays.copyOfRange(rows, row * width, last));
      int stride = probabilities.length + 1;
      results = row == 0 ? new double[count * stride] : results;
      System.arraycopy(probabilities, 0, results, row * stride, stride - 1);
      results[(row + 1) * stride - 1] =
          rows[last] > 0 ? learn(Votes.pick(probabilities)) : Votes.NO_ANSWER;
    }
    return results;
  }
}
