package moa.classifiers.ossl.everyday;

/** In moa-ossl, a class of this name gives {@link Frame} its released methods that need MOA. */
abstract class FromInstances {}
