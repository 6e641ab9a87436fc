package moa.classifiers.ossl.adaptation;

import java.io.Serializable;

/** The constants of an {@link Adapter}. Its owner sets them before first use. */
public final class Settings implements Serializable {
  private static final long serialVersionUID = 1L;

  /** This is added to each probability before its logarithm, so that a sure error can be mended. */
  public double floor;

  /** The penalty on the coefficients' squares. */
  public double ridge;

  /** A label with at least this probability confirms the classifier, and only holds it in place. */
  public double confirming;

  /** The probability to which any other label is raised. */
  public double target;

  /** Labelled examples this close in time share samples, and so do not vouch for each other. */
  public long overlap;

  /** The largest squared width of a basis function. At 1, they all have that width. */
  public double widest = 1;

  /**
   * An unlabelled example does not resist a label that the classifier got wrong, if it is as near
   * to it as this many times the usual squared distance between that class's labelled examples.
   */
  public double release;

  /** Creates settings that are all still to be set. */
  public Settings() {}
}
