/** The parts of {@link moa.classifiers.ossl.EverydayClassifier}. They may change in any release. */
package moa.classifiers.ossl.everyday;
