/**
 * The everyday method: its motion features, and the learners that run its bases. It is not public
 * API.
 *
 * <p>MOA saves models by Java serialisation, so the names, package and fields of the serialisable
 * classes here are a stored format. That is why {@code Exemplars}, {@code OwnWindows} and {@code
 * WindowMetric} are here, although they serve teaching.
 *
 * <p>{@code CalibratedLearner} runs the present base. The serialisable classes that are deprecated
 * are needed only by old models, and must stay so that those still open. The first base needs
 * {@code TrackerLearner}, {@code Tracker}, {@code Networks}, {@code MotionFilter}, {@code
 * OwnGaits}, {@code Posture} and {@code Stillness}. The second needs {@code PutDown}.
 *
 * <p>The jar with the MOA classifiers also has deprecated subclasses here, which keep the released
 * names of classes that are now in {@code arrays}, {@code samples} and {@code teaching}.
 */
package moa.classifiers.ossl.everyday;
