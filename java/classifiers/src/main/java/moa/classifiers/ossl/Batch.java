package moa.classifiers.ossl;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import moa.classifiers.Classifier;
import moa.classifiers.SemiSupervisedLearner;
import moa.classifiers.ossl.online.OnlineLearner;
import moa.classifiers.ossl.online.SemiSupervised;

/**
 * Runs classifiers over flat, row-major arrays, for callers that pay for every call into Java.
 *
 * <p>A row holds every attribute, the class last. Votes are scaled by {@link Votes#scale}.
 */
public final class Batch {
  /** Given up when a learner fills the heap, since reporting that takes memory too. */
  private static byte[] reserve = new byte[1 << 20];

  private final InstancesHeader header;
  private final int width;
  private final int classes;

  /**
   * Describes the rows.
   *
   * @param names every attribute's name, the class last
   * @param values every attribute's nominal values; none for a numeric attribute
   */
  public Batch(String[] names, String[][] values) {
    width = names.length;
    Attribute[] attributes = new Attribute[width];
    for (int j = 0; j < width; j++) {
      attributes[j] =
          values[j].length == 0
              ? new Attribute(names[j])
              : new Attribute(names[j], Arrays.asList(values[j]));
    }
    header = new InstancesHeader(new Instances("batch", attributes, 0));
    header.setClassIndex(width - 1);
    Headers.requireNominalClass(header);
    classes = header.numClasses();
  }

  /** Returns the header that every row is given. */
  public InstancesHeader header() {
    return header;
  }

  /** Trains on each row in turn. */
  public void learn(Classifier learner, double[] rows) {
    try {
      for (int i = 0; i < count(rows); i++) {
        train(learner, instance(rows, i));
      }
    } catch (OutOfMemoryError error) {
      throw withRoom(error);
    }
  }

  /** Trains on each row in turn. A row ends with its weight, after the class. */
  public void learnWeighted(Classifier learner, double[] rows) {
    try {
      for (int i = 0; i < count(rows, width + 1); i++) {
        int from = i * (width + 1);
        if (rows[from + width] > 0) {
          train(learner, instance(rows, from, rows[from + width]));
        }
      }
    } catch (OutOfMemoryError error) {
      throw withRoom(error);
    }
  }

  private static void train(Classifier learner, Instance instance) {
    if (instance.classIsMissing() && isSemiSupervised(learner)) {
      SemiSupervised.step(learner, instance);
    } else {
      learner.trainOnInstance(instance);
    }
  }

  /** Returns whether a learner has its own step for instances with no class. */
  public static boolean isSemiSupervised(Classifier learner) {
    return learner instanceof SemiSupervisedLearner;
  }

  /** Returns whether voting moves a learner, or any part of it, on in time. */
  public static boolean followsSequence(Classifier learner) {
    if (learner instanceof PersonalClassifier
        || learner instanceof EverydayClassifier
        || learner instanceof AdaptsToUser) {
      return true;
    }
    // Many of MOA's wrappers keep their parts to themselves, but their options name them.
    String options = learner.getOptions().getAsCLIString();
    return options.matches(
        ".*(PersonalClassifier|EverydayClassifier|ResidualAdapter|AdaptiveEnsemble).*");
  }

  /** Tells a learner and its parts that training is over, and that a new user's stream begins. */
  public static void beginUser(Classifier learner) {
    if (learner instanceof AdaptsToUser) {
      ((AdaptsToUser) learner).beginUser();
    }
    Classifier[] parts = learner instanceof CheckedClassifier ? learner.getSubClassifiers() : null;
    for (int p = 0; parts != null && p < parts.length; p++) {
      beginUser(parts[p]);
    }
  }

  /** Serialises a learner. */
  public static byte[] toBytes(Classifier learner) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(learner);
    }
    return bytes.toByteArray();
  }

  /** Reverses {@link #toBytes}. It can run any code, so pass only bytes that you trust. */
  public static Classifier fromBytes(byte[] bytes) throws IOException, ClassNotFoundException {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (Classifier) in.readObject();
    }
  }

  /** Gives a classifier each row as a labelled window of the person whom it follows. */
  public void adaptToLabelled(PersonalClassifier learner, double[] rows) {
    for (int i = 0; i < count(rows); i++) {
      learner.adaptToLabelled(instance(rows, i));
    }
  }

  /** Returns votes by row and class. */
  public double[] votes(Classifier learner, double[] rows) {
    double[] all = new double[count(rows) * classes];
    for (int i = 0; i < count(rows); i++) {
      double[] votes =
          Votes.scaleOrAbstain(learner.getVotesForInstance(instance(rows, i)), classes);
      System.arraycopy(votes, 0, all, i * classes, classes);
    }
    return all;
  }

  /** Predicts, then perhaps learns, each row. Returns the three numbers of its {@link Outcome}. */
  public double[] adapt(AdaptiveClassifier learner, double[] rows) {
    double[] all = new double[count(rows) * 3];
    try {
      for (int i = 0; i < count(rows); i++) {
        Outcome outcome = learner.adapt(instance(rows, i));
        all[3 * i] = outcome.prediction();
        all[3 * i + 1] = outcome.confidence();
        all[3 * i + 2] = outcome.learnedClass();
      }
    } catch (OutOfMemoryError error) {
      throw withRoom(error);
    }
    return all;
  }

  /** Does the same with one of MOA's own semi-supervised learners. */
  public double[] adapt(Classifier learner, double[] rows) {
    OnlineLearner online = online(learner);
    double[] all = new double[count(rows) * 3];
    for (int i = 0; i < count(rows); i++) {
      double[] votes = online.predict(Arrays.copyOfRange(rows, i * width, (i + 1) * width - 1));
      Outcome outcome = Outcome.of(votes, 1, online.learn(Votes.pick(votes)));
      all[3 * i] = outcome.prediction();
      all[3 * i + 1] = outcome.confidence();
      all[3 * i + 2] = outcome.learnedClass();
    }
    return all;
  }

  /** Adapts one of MOA's own semi-supervised learners, as the next method does ours. */
  public OnlineLearner online(Classifier learner) {
    return new OnlineLearner() {
      private Instance latest;

      @Override
      public double[] predict(double[] attributes) {
        latest = unlabelled(attributes);
        return Votes.scaleOrAbstain(learner.getVotesForInstance(latest.copy()), classes);
      }

      @Override
      public int learn(int answer) {
        int label = SemiSupervised.step(learner, latest);
        return label >= 0 && label < classes ? label : Votes.NO_ANSWER;
      }
    };
  }

  /**
   * Adapts a classifier for a {@link moa.classifiers.ossl.online.Pipeline}. If the header has no
   * attributes for the person and the recording, it is given the features alone.
   */
  public OnlineLearner online(AdaptiveClassifier learner) {
    learner.setModelContext(header);
    return new OnlineLearner() {
      private Instance latest;
      private int predicted;

      @Override
      public double[] predict(double[] attributes) {
        latest = unlabelled(attributes);
        double[] probabilities = Arrays.copyOf(learner.predict(latest), classes);
        predicted = Votes.pick(probabilities);
        return probabilities;
      }

      @Override
      public int learn(int answer) {
        try {
          return learner.learn(latest, answer, answer != predicted);
        } catch (OutOfMemoryError error) {
          throw withRoom(error);
        }
      }
    };
  }

  /** Predicts, then perhaps learns, each row. Returns votes by row, member and class. */
  public double[] selfTrain(SelfTraining learner, int members, double[] rows) {
    double[] all = new double[count(rows) * members * classes];
    try {
      for (int i = 0; i < count(rows); i++) {
        learner.adapt(instance(rows, i));
        for (int m = 0; m < members; m++) {
          System.arraycopy(
              learner.lastMemberVotes()[m], 0, all, (i * members + m) * classes, classes);
        }
      }
    } catch (OutOfMemoryError error) {
      throw withRoom(error);
    }
    return all;
  }

  /** Combines votes given by row, member and class. Returns prediction and confidence by row. */
  public static double[] decide(VotingRule rule, double[] votes, int members, int classes) {
    int rows = count(votes, members * classes);
    double[] decisions = new double[2 * rows];
    for (int i = 0; i < rows; i++) {
      double[] combined = rule.combine(memberVotes(votes, i, members, classes));
      Outcome outcome = Outcome.of(combined, members, Votes.NO_ANSWER);
      decisions[2 * i] = outcome.prediction();
      decisions[2 * i + 1] = outcome.confidence();
    }
    return decisions;
  }

  /** Judges votes given by row, member and class. Returns {@link Gate#admit} by row. */
  public static int[] admit(Gate gate, double threshold, double[] votes, int members, int classes) {
    int[] labels = new int[count(votes, members * classes)];
    for (int i = 0; i < labels.length; i++) {
      labels[i] = gate.admit(memberVotes(votes, i, members, classes), threshold);
    }
    return labels;
  }

  private static OutOfMemoryError withRoom(OutOfMemoryError error) {
    reserve = null;
    return error;
  }

  private static double[][] memberVotes(double[] votes, int row, int members, int classes) {
    double[][] rows = new double[members][];
    for (int m = 0; m < members; m++) {
      int from = (row * members + m) * classes;
      rows[m] = Arrays.copyOfRange(votes, from, from + classes);
    }
    return rows;
  }

  private int count(double[] rows) {
    return count(rows, width);
  }

  private static int count(double[] values, int width) {
    if (width <= 0 || values.length % width != 0) {
      throw new IllegalArgumentException(
          "'" + values.length + "' values are not whole rows of '" + width + "'.");
    }
    return values.length / width;
  }

  /** Makes an instance of the last of these attributes. */
  private Instance unlabelled(double[] attributes) {
    Instance instance = instance(attributes, attributes.length + 1 - width, 1);
    instance.setMissing(width - 1);
    return instance;
  }

  private Instance instance(double[] rows, int row) {
    return instance(rows, row * width, 1);
  }

  private Instance instance(double[] rows, int from, double weight) {
    Instance instance = new DenseInstance(weight, Arrays.copyOfRange(rows, from, from + width));
    instance.setDataset(header);
    return instance;
  }
}
