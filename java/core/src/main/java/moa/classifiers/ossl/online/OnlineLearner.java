package moa.classifiers.ossl.online;

/** A learner that predicts each window of a stream, and may then learn from it without a label. */
public interface OnlineLearner {
  /**
   * Moves on to the next window.
   *
   * @param attributes the person's number, the recording's number, and then the window's features.
   *     A new recording follows a break in time.
   * @return each class's probability. They sum to less than one where the learner abstains.
   */
  double[] predict(double[] attributes);

  /**
   * Offers the window that was just predicted for self-training. A learner must not learn it as a
   * class that the person's lessons overruled.
   *
   * @param answer the class that was given for it in the end, which may be one that only the
   *     lessons know, or -1 for no answer
   * @return the pseudo-label that was learned at this step, or -1
   */
  int learn(int answer);
}
