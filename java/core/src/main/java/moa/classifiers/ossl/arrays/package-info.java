/** Arithmetic on arrays, and checks on the named arrays of a stored model. It is not public API. */
package moa.classifiers.ossl.arrays;
