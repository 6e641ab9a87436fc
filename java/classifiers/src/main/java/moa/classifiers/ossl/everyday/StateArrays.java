package moa.classifiers.ossl.everyday;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.arrays.StateArrays}.
 */
@Deprecated
public final class StateArrays extends moa.classifiers.ossl.arrays.StateArrays {
  private StateArrays() {}
}
