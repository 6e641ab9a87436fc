/** What {@link moa.classifiers.ossl.ActivityRecognizer} is made of. It needs no part of MOA. */
package moa.classifiers.ossl.recognizer;
