/** The adapter that corrects a frozen classifier for one user. It needs no part of MOA. */
package moa.classifiers.ossl.adaptation;
