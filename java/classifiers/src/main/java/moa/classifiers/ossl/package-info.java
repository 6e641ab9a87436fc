/**
 * Online semi-supervised learning for MOA, after Cardoso and Mendes-Moreira (2016), <i>Improving
 * Human Activity Classification through Online Semi-Supervised Learning</i>, CEUR-WS Vol. 2069.
 *
 * <p>When labels are scarce, start with {@link moa.classifiers.ossl.AdaptiveEnsemble}. {@link
 * moa.classifiers.ossl.LabelBudget} measures any classifier under that condition.
 *
 * <p>The paper's {@link moa.classifiers.ossl.ConfidenceEnsemble} and {@link
 * moa.classifiers.ossl.DemocraticEnsemble} combine any MOA classifiers by a {@link
 * moa.classifiers.ossl.VotingRule}. {@link moa.classifiers.ossl.SelfTraining} lets a classifier
 * learn from the unlabelled instances that pass a {@link moa.classifiers.ossl.Gate}.
 */
package moa.classifiers.ossl;
