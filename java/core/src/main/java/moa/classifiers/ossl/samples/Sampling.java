package moa.classifiers.ossl.samples;

/** The shape of the signal that the everyday method and the lessons read. */
public final class Sampling {
  /** The samples in a second. */
  public static final double RATE = 50;

  /** The samples in a window. */
  public static final int WINDOW = 200;

  /** The values in a sample: acceleration in g, then rotation in rad/s. */
  public static final int CHANNELS = 6;

  private Sampling() {}
}
