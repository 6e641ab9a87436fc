package moa.classifiers.ossl.everyday;

/**
 * Keeps a released name working.
 *
 * @deprecated Use {@link moa.classifiers.ossl.teaching.FrozenBase}.
 */
@Deprecated
public interface FrozenBase extends moa.classifiers.ossl.teaching.FrozenBase {}
