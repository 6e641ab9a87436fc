package moa.classifiers.ossl.online;

/** A learner that keeps a sample of the person's unlabelled windows, for lessons to draw on. */
public interface KeepsUnlabelled {
  /** Offers a window, with the learner's own probabilities, to the sample. */
  void keepUnlabelled(double[] attributes, double[] probabilities);
}
