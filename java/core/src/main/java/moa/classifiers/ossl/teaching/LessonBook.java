package moa.classifiers.ossl.teaching;

import static moa.classifiers.ossl.samples.Sampling.RATE;
import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import moa.classifiers.ossl.Lesson;
import moa.classifiers.ossl.adaptation.Example;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.everyday.ActivityNames;
import moa.classifiers.ossl.everyday.Exemplars;
import moa.classifiers.ossl.everyday.OwnWindows;
import moa.classifiers.ossl.everyday.Standardiser;
import moa.classifiers.ossl.everyday.WindowMetric;
import moa.classifiers.ossl.samples.Clip;
import moa.classifiers.ossl.samples.Excerpt;
import moa.classifiers.ossl.samples.LabelledStretches;
import moa.classifiers.ossl.samples.LessonSamples;

/**
 * A person's lessons, beside a base of any method: every rule for teaching, naming and forgetting.
 *
 * <p>A book never changes. Each operation returns another, or throws an {@link
 * IllegalArgumentException} whose message can be shown to the person.
 */
public class LessonBook {
  /** The most activities that a model may have, its base's included. */
  public static final int MOST_ACTIVITIES = 100;

  /** The names of the person's arrays that are the lessons', and not the adaptation's. */
  public static final List<String> ARRAYS =
      Collections.unmodifiableList(
          Arrays.asList(
              ("lesson_clips lesson_samples lesson_starts lesson_votes lesson_marks adapter_classes"
                      + " adapter_centres adapter_anchors new_rivals new_spared exemplars claims"
                      + " taught_recording feature_mean feature_scale background")
                  .split(" ")));

  private final FrozenBase base;
  private final int own;
  private final List<String> activities;
  private final List<Lesson> lessons;
  private LessonSamples samples;
  private final List<double[]> marks;

  /** The person's unlabelled windows that are nearest to the lessons. */
  private double[][] anchors;

  /** The lessons of a file of format 2: rows of standard scores, each beginning with its class. */
  private final List<double[]> exemplars;

  private Map<String, double[]> adapter = Collections.emptyMap();

  /**
   * Reads a model's lessons.
   *
   * @param activities the base's, and then the taught ones
   * @param own how many of those are the base's
   * @param arrays as {@link #arrays} gives them
   */
  public LessonBook(
      String[] activities,
      int own,
      FrozenBase base,
      Lesson[] lessons,
      Map<String, double[]> arrays) {
    this.base = base;
    this.own = own;
    this.activities = new ArrayList<>(Arrays.asList(activities));
    this.lessons = new ArrayList<>(Arrays.asList(lessons));
    samples = new LessonSamples(arrays);
    marks = rows(arrays, "lesson_marks", LabelledStretches.WIDTH);
    anchors = StateArrays.rows(arrays, "adapter_anchors", own + WindowMetric.FEATURES);
    exemplars = rows(arrays, "exemplars", Exemplars.Point.HEAD + WindowMetric.SCORES);
    Map<Integer, Integer> labels = new HashMap<>();
    this.lessons.forEach(one -> labels.put(one.number(), this.activities.indexOf(one.activity())));
    double[] sizes = {own};
    if (labels.size() < lessons.length
        || !samples.agreeWith(labels, own)
        || !Arrays.equals(arrays.getOrDefault("adapter_classes", sizes), sizes)) {
      throw new IllegalArgumentException("The lessons' arrays are not those of its lessons.");
    }
  }

  private static List<double[]> rows(Map<String, double[]> arrays, String name, int width) {
    return new ArrayList<>(Arrays.asList(StateArrays.rows(arrays, name, width)));
  }

  /** Returns a copy, which an operation may change before it hands it out. */
  private LessonBook draft() {
    String[] names = activities.toArray(new String[0]);
    return new LessonBook(names, own, base, lessons.toArray(new Lesson[0]), arrays());
  }

  /** Returns the base's activities, and then the taught ones. */
  public List<String> activities() {
    return Collections.unmodifiableList(activities);
  }

  /** Returns the lessons, oldest first. */
  public List<Lesson> lessons() {
    return Collections.unmodifiableList(lessons);
  }

  /** Returns the arrays that a model file keeps of a book that an operation gave. */
  public Map<String, double[]> arrays() {
    Map<String, double[]> arrays = samples.export();
    arrays.put("lesson_marks", StateArrays.flatten(marks.toArray(new double[0][])));
    arrays.put("exemplars", StateArrays.flatten(exemplars.toArray(new double[0][])));
    arrays.put("adapter_anchors", StateArrays.flatten(anchors));
    arrays.putAll(adapter);
    return lessons.isEmpty() ? new LinkedHashMap<>() : arrays;
  }

  /** Returns how much of a lesson's signal is kept. */
  public double secondsKept(int lesson) {
    return samples.length(lesson) / RATE;
  }

  /** Returns whether a signal holds a whole clip of some lesson. */
  public boolean occursIn(double[] signal, long start) {
    return samples.occursIn(signal, start);
  }

  /** Returns the activity that a label corrects, or else the name of a new one. */
  public String nameOf(String label) {
    String name = activities.contains(label) ? label : ActivityNames.tidy(label);
    if (name.isEmpty() || name.equals(ActivityNames.NO_ANSWER)) {
      throw new IllegalArgumentException("The activity '" + label + "' needs another name.");
    }
    return nameAmong(activities, name);
  }

  private String nameAmong(List<String> known, String name) {
    List<String> same = matches(known, name);
    if (same.size() == 1) {
      return same.get(0);
    }
    // A label such as "stairs" says less than the base does, and so is an activity of its own.
    return known.stream()
        .filter(activity -> ActivityNames.caseless(activity).equals(ActivityNames.caseless(name)))
        .findFirst()
        .orElse(name);
  }

  /** A taught activity answers only to its own name, but the base's may have synonyms. */
  private List<String> matches(List<String> known, String name) {
    List<String> same = new ArrayList<>(Arrays.asList(base.matches(name)));
    String[] taught = known.subList(own, known.size()).toArray(new String[0]);
    same.addAll(Arrays.asList(ActivityNames.matches(name, taught)));
    return same;
  }

  /**
   * Adds a lesson for each activity that is labelled for a whole window or more. Samples that were
   * taught before lose their earlier label.
   *
   * @param excerpts in time order. What they do not label shows what the lessons must leave alone.
   */
  public LessonBook teach(String source, Excerpt[] excerpts) {
    LessonBook book = draft();
    LessonFit fit = new LessonFit(base, activities.subList(0, own));
    Map<String, List<Clip>> byName = new LinkedHashMap<>();
    List<String> names = new ArrayList<>(activities);
    List<Clip> all = new ArrayList<>();
    for (Excerpt excerpt : excerpts) {
      IntFunction<double[]> votes = fit.study(excerpt);
      for (int s = 0; s < excerpt.labels.length; s++) {
        String name = nameAmong(names, nameOf(excerpt.labels[s]));
        addIfNew(names, name);
        all.add(excerpt.stretch(s).withVotes(votes, excerpt.firsts[s]));
        byName.computeIfAbsent(name, key -> new ArrayList<>()).add(all.get(all.size() - 1));
      }
    }
    int longest = all.stream().mapToInt(Clip::length).max().orElse(0);
    if (longest < WINDOW) {
      throw new IllegalArgumentException(
          "The longest stretch has '" + longest + "' samples. Label 4 s or more, which is 200.");
    }
    book.samples.erase(all);
    byName.forEach((name, stretches) -> book.add(name, source, stretches));
    return book.gathered(this, book.lessons, fit);
  }

  private void add(String name, String source, List<Clip> stretches) {
    long length = stretches.stream().mapToLong(Clip::length).filter(n -> n >= WINDOW).sum();
    if (length == 0) {
      return;
    }
    int number = 1 + lessons.stream().mapToInt(Lesson::number).max().orElse(0);
    int label = addIfNew(activities, name);
    stretches.replaceAll(clip -> clip.inLesson(number, label, ActivityNames.motionClass(name)));
    samples.add(stretches);
    stretches.stream().map(LabelledStretches::markOf).filter(Objects::nonNull).forEach(marks::add);
    lessons.add(new Lesson(number, name, source, length / RATE));
  }

  /** Removes the lesson with this number. */
  public LessonBook forget(int number) {
    return without(String.valueOf(number), lesson -> lesson.number() == number);
  }

  /** Removes all the lessons of the activities that this name stands for. */
  public LessonBook forget(String activity) {
    List<String> named = matches(activities, ActivityNames.tidy(activity));
    named.add(activity);
    return without("'" + activity + "'", lesson -> named.contains(lesson.activity()));
  }

  private LessonBook without(String quoted, Predicate<Lesson> unwanted) {
    if (lessons.stream().noneMatch(unwanted)) {
      String known = lessons.stream().map(Lesson::toString).collect(Collectors.joining(", "));
      throw new IllegalArgumentException(
          "The model has no lesson "
              + quoted
              + (lessons.isEmpty() ? ". It was never taught." : ". Choose from: " + known + "."));
    }
    List<Lesson> kept = lessons.stream().filter(unwanted.negate()).collect(Collectors.toList());
    return gathered(this, kept, new LessonFit(base, activities.subList(0, own)));
  }

  /** Gives these lessons to the base of another book, whose own lessons do not count. */
  public LessonBook movedTo(LessonBook target) {
    Map<String, double[]> reference = base.reference();
    Standardiser from = new Standardiser(reference, WindowMetric.SCORES);
    Standardiser to = new Standardiser(target.base.reference(), WindowMetric.SCORES);
    List<String> theirs = target.activities.subList(0, target.own);
    LessonBook book = draft();
    book.exemplars.replaceAll(row -> from.rescaled(row, to));
    book.samples = samples.map(Clip::withoutVotes);
    // An unlabelled window has only the old base's votes, which must be of the same activities.
    Stream<double[]> sampled = new OwnWindows(reference, own).examples().stream().map(Example::row);
    book.anchors =
        Stream.concat(Arrays.stream(anchors), sampled)
            .filter(row -> theirs.equals(activities.subList(0, own)))
            .map(row -> from.rescaled(row, to))
            .toArray(double[][]::new);
    return book.gathered(target, lessons, new LessonFit(target.base, theirs));
  }

  /**
   * Makes a book of some of these lessons for the base of a target, numbers the activities anew,
   * and fits the adapter. A lesson whose samples are all gone is dropped, and so is an activity
   * with no lesson.
   */
  private LessonBook gathered(LessonBook target, List<Lesson> wanted, LessonFit fit) {
    String[] known = target.activities.subList(0, target.own).toArray(new String[0]);
    LessonBook book =
        new LessonBook(known, known.length, target.base, new Lesson[0], new HashMap<>());
    Map<Integer, Integer> labels = new HashMap<>();
    for (Lesson lesson : wanted) {
      int former = lesson.seconds() > 0 ? -1 : activities.indexOf(lesson.activity());
      List<double[]> rows =
          exemplars.stream().filter(row -> row[0] == former).collect(Collectors.toList());
      if (samples.length(lesson.number()) > 0 || !rows.isEmpty()) {
        String name = target.nameAmong(book.activities, lesson.activity());
        int label = addIfNew(book.activities, name);
        book.lessons.add(new Lesson(lesson.number(), name, lesson.source(), lesson.seconds()));
        labels.put(lesson.number(), label);
        rows.forEach(row -> book.exemplars.add(withValue(row, 0, label)));
      }
    }
    if (book.activities.size() > MOST_ACTIVITIES) {
      throw new IllegalArgumentException(
          "The model would have '"
              + book.activities.size()
              + "' activities, but the most is "
              + MOST_ACTIVITIES
              + ". Forget some first.");
    }
    for (double[] mark : marks) {
      Integer label = labels.get((int) mark[LabelledStretches.LESSON]);
      if (label != null) {
        book.marks.add(withValue(mark, LabelledStretches.LABEL, label));
      }
    }
    book.marks.subList(0, Math.max(book.marks.size() - LabelledStretches.MOST, 0)).clear();
    book.samples = samples.relabelled(labels).map(fit::judged);
    List<Clip> windows = book.samples.windows();
    book.adapter = fit.fit(windows, book.activities, anchors);
    book.anchors =
        StateArrays.rows(book.adapter, "adapter_anchors", known.length + WindowMetric.FEATURES);
    return book;
  }

  private static double[] withValue(double[] row, int column, double value) {
    double[] copy = row.clone();
    copy[column] = value;
    return copy;
  }

  private static int addIfNew(List<String> names, String name) {
    if (!names.contains(name)) {
      names.add(name);
    }
    return names.indexOf(name);
  }
}
