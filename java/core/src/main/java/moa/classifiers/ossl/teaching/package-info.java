/**
 * Teaching a model of any method: the rules for a person's lessons, the fit of the adapter to them,
 * and the layer that corrects the model's answers. It is not public API.
 */
package moa.classifiers.ossl.teaching;
