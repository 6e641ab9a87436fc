package moa.classifiers.ossl.everyday;

import java.util.Arrays;
import moa.classifiers.ossl.everyday.ContextNetwork.Encoded;

/** A window whose geometry is known, and whose other features are computed only if asked for. */
final class LazyWindow {
  /** The first {@link MotionFeatures#GEOMETRY} features. */
  final double[] geometry;

  /** Gravity's direction. */
  final double[] up;

  /** The acceleration's standard deviation, in g. */
  final double deviation;

  /** For how many windows in a row the sensor has rested, this one included. */
  int rested;

  // These are null until the window is evaluated.
  double[] features;
  Encoded encoded;
  double[] uncalibrated;

  private MotionFeatures unfinished;

  /** Takes a window that a learner has evaluated already. */
  LazyWindow(double[] features, Encoded encoded, double[] uncalibrated) {
    this(Arrays.copyOf(features, MotionFeatures.GEOMETRY));
    this.features = features;
    this.encoded = encoded;
    // A learner reuses this array if a window repeats, but a review takes that for a skipped one.
    this.uncalibrated = uncalibrated.clone();
  }

  LazyWindow(MotionFeatures unfinished) {
    this(unfinished.geometry());
    this.unfinished = unfinished;
  }

  private LazyWindow(double[] geometry) {
    this.geometry = geometry;
    up = Arrays.copyOf(geometry, 3);
    deviation = geometry[MotionFeatures.DEVIATION];
  }

  /** Computes the features and runs the network, unless that has been done. */
  void evaluate(CalibratedBase base) {
    if (features == null) {
      features = unfinished.finish();
      unfinished = null;
      encoded = base.network.encode(features);
      uncalibrated = base.uncalibrated(encoded);
    }
  }
}
