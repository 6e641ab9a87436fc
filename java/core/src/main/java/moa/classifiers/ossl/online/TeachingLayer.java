package moa.classifiers.ossl.online;

import moa.classifiers.ossl.samples.LabelledStretches;

/** A person's lessons, as a {@link Pipeline} and a {@link Timeline} use them. */
public interface TeachingLayer {
  /**
   * Moves on to a window, and lets the lessons correct a model's answer for it.
   *
   * @param probabilities of the model's own classes
   * @param attributes the window's person, recording and motion features
   * @return the probabilities of those classes and of the new ones
   */
  double[] apply(double[] probabilities, double[] attributes);

  /** Keeps, from now on, what the lessons make of each window that {@link #apply} is given. */
  void startReview();

  /**
   * Lets the lessons correct {@link Evidence}. They are not smoothed here, so that they do not lag.
   *
   * @param probabilities of the model's own classes, for the oldest windows that it has kept
   * @return those of all classes, by window
   */
  double[] review(double[] probabilities);

  /** Starts to look for the stretches that were labelled. */
  LabelledStretches labelledStretches();
}
