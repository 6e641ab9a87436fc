package moa.classifiers.ossl.users;

import com.yahoo.labs.samoa.instances.Attribute;
import com.yahoo.labs.samoa.instances.DenseInstance;
import com.yahoo.labs.samoa.instances.Instance;
import com.yahoo.labs.samoa.instances.Instances;
import com.yahoo.labs.samoa.instances.InstancesHeader;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import moa.streams.ArffFileStream;

/**
 * An ARFF file of windows, with each window's user and the activities that are present in it.
 *
 * <p>The class is last. The nominal attribute {@code user} names the user. For each activity, the
 * numeric attribute {@code present:ACTIVITY} is 1 if it occurs in the window, and otherwise 0. A
 * classifier is given neither of these, but only the other attributes.
 */
public final class UserWindows {
  private static final String USER = "user";
  private static final String PRESENT = "present:";
  private static final String REMEDY = " Write the file with: moa-ossl features --with-users";

  private final File file;
  private final Instances declared;

  /** The attributes that a classifier is given. The class is the last of them. */
  private final int[] kept;

  private final List<Row> rows = new ArrayList<>();

  /** One window. */
  public static final class Row {
    private String user;
    private double[] values;
    private double weight;
    private boolean[] rightAnswers;

    private Row() {}

    /** Returns a new instance with its class. */
    public Instance labelled(InstancesHeader header) {
      Instance instance = new DenseInstance(weight, values.clone());
      instance.setDataset(header);
      return instance;
    }

    /** Returns a new instance whose class is missing. */
    public Instance unlabelled(InstancesHeader header) {
      Instance instance = labelled(header);
      instance.setMissing(header.classIndex());
      return instance;
    }

    /** Returns whether a prediction is right. No answer, which is -1, never is. */
    public boolean accepts(int prediction) {
      return prediction >= 0 && prediction < rightAnswers.length && rightAnswers[prediction];
    }
  }

  /**
   * Reads a file.
   *
   * @param strict whether only a window's class is right, and not every activity present in it
   */
  public UserWindows(File file, boolean strict) {
    this.file = file;
    if (!file.isFile()) {
      throw refusal("no such file.");
    }
    ArffFileStream stream = new ArffFileStream(file.getPath(), -1);
    declared = stream.getHeader();
    int user = indexOf(USER);
    if (!declared.attribute(user).isNominal() || !declared.classAttribute().isNominal()) {
      throw refusal("the user and the class must both be nominal.");
    }
    kept =
        IntStream.range(0, declared.numAttributes())
            .filter(a -> a != user && !declared.attribute(a).name().startsWith(PRESENT))
            .toArray();
    List<String> activities = declared.classAttribute().getAttributeValues();
    int[] present =
        strict ? null : activities.stream().mapToInt(a -> indexOf(PRESENT + a)).toArray();
    while (stream.hasMoreInstances()) {
      rows.add(row(stream.nextInstance().getData(), user, present));
    }
    if (users().size() < 2) {
      throw refusal("has fewer than two users, so leaving one out leaves nobody to train on.");
    }
  }

  private Row row(Instance instance, int user, int[] present) {
    if (instance.classIsMissing() || instance.isMissing(user)) {
      throw refusal("data row " + (rows.size() + 1) + " has no class or no user.");
    }
    if (present != null && instance.classValue() >= present.length) {
      throw refusal(
          "data row " + (rows.size() + 1) + " has a class that the header does not list.");
    }
    Row row = new Row();
    row.user = declared.attribute(user).value((int) instance.value(user));
    row.values = IntStream.of(kept).mapToDouble(instance::value).toArray();
    row.weight = instance.weight();
    row.rightAnswers = new boolean[present == null ? declared.numClasses() : present.length];
    for (int c = 0; c < row.rightAnswers.length; c++) {
      row.rightAnswers[c] =
          c == instance.classValue() || (present != null && instance.value(present[c]) > 0);
    }
    return row;
  }

  private int indexOf(String name) {
    return IntStream.range(0, declared.numAttributes() - 1)
        .filter(a -> declared.attribute(a).name().equals(name))
        .findFirst()
        .orElseThrow(() -> refusal("has no attribute '" + name + "'."));
  }

  private IllegalArgumentException refusal(String fault) {
    return new IllegalArgumentException(file + ": " + fault + REMEDY);
  }

  /** Returns a header of its own for one classifier, since some of MOA's store rows in theirs. */
  public InstancesHeader newHeader() {
    Attribute[] attributes =
        IntStream.of(kept).mapToObj(declared::attribute).toArray(Attribute[]::new);
    InstancesHeader header = new InstancesHeader(new Instances("windows", attributes, 0));
    header.setClassIndex(attributes.length - 1);
    return header;
  }

  /** Returns the users, in the order of their first windows. */
  public List<String> users() {
    return rows.stream().map(row -> row.user).distinct().collect(Collectors.toList());
  }

  /** Returns one user's windows, in the file's order. */
  public List<Row> of(String user) {
    return rows.stream().filter(row -> row.user.equals(user)).collect(Collectors.toList());
  }

  /** Returns all other windows, in the file's order. */
  public List<Row> ofOthersThan(String user) {
    return rows.stream().filter(row -> !row.user.equals(user)).collect(Collectors.toList());
  }
}
