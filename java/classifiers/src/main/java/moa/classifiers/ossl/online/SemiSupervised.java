package moa.classifiers.ossl.online;

import com.yahoo.labs.samoa.instances.Instance;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.classifiers.SemiSupervisedLearner;

/** Reaches a semi-supervised learner's step for unlabelled instances, in any build of MOA. */
public final class SemiSupervised {
  /**
   * CapyMOA's build declares the step. In MOA 2024.07.0 the interface is empty, so this is null.
   */
  private static final Method STEP =
      Arrays.stream(SemiSupervisedLearner.class.getMethods())
          .filter(method -> method.getName().equals("trainOnUnlabeledInstance"))
          .findFirst()
          .orElse(null);

  private SemiSupervised() {}

  /** Offers an instance that has no class, and returns the pseudo-label reported, or -1. */
  public static int step(Classifier learner, Instance unlabelled) {
    if (STEP == null) {
      learner.trainOnInstance(unlabelled);
      return -1;
    }
    try {
      return (Integer) STEP.invoke(learner, unlabelled);
    } catch (IllegalAccessException | InvocationTargetException error) {
      throw new IllegalStateException("The learner's step for unlabelled instances failed.", error);
    }
  }
}
