package moa.classifiers.ossl;

/** A classifier that wants to know when its training on other people ends. */
public interface AdaptsToUser {
  /**
   * Says that the instances from here on are a new user's, and do not continue the earlier ones.
   */
  void beginUser();
}
