package moa.classifiers.ossl.everyday;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.samples.Excerpt}.
 */
@Deprecated
public final class Excerpt extends moa.classifiers.ossl.samples.Excerpt {
  public Excerpt(double[] samples, long start, String[] labels, int[] firsts, int[] stops) {
    super(samples, start, labels, firsts, stops);
  }
}
