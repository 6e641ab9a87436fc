/**
 * Raw sensor samples: their rate, the clips that lessons keep, and how a clip is found again in a
 * recording. Nothing here depends on features or on a learner. It is not public API.
 */
package moa.classifiers.ossl.samples;
