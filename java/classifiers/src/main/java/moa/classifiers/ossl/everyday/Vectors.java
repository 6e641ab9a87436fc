package moa.classifiers.ossl.everyday;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.arrays.Vectors}.
 */
@Deprecated
public final class Vectors extends moa.classifiers.ossl.arrays.Vectors {
  private Vectors() {}
}
