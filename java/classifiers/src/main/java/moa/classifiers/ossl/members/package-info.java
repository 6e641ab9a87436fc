/** The arithmetic of {@code AdaptiveEnsemble} and its members. It is not public API. */
package moa.classifiers.ossl.members;
