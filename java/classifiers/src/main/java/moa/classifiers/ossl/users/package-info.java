/** Reading windows by user, for {@code EvaluateLeaveOneUserOut}. It is not public API. */
package moa.classifiers.ossl.users;
