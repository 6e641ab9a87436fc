/** Subclasses of MOA's learners that give the same votes and splits, to the last bit, sooner. */
package moa.classifiers.ossl.fast;
