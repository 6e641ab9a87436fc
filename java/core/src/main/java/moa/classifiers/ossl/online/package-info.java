/** One window's way from features to an answer, for every method. Nothing here needs MOA. */
package moa.classifiers.ossl.online;
