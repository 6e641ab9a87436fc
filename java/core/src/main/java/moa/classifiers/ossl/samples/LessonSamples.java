package moa.classifiers.ossl.samples;

import static moa.classifiers.ossl.samples.Sampling.CHANNELS;
import static moa.classifiers.ossl.samples.Sampling.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import moa.classifiers.ossl.arrays.StateArrays;
import moa.classifiers.ossl.arrays.Vectors;

/**
 * The raw samples of a person's lessons. A lesson is what was labelled as one activity at one time.
 *
 * <p>An activity's lessons share {@link #WINDOWS_PER_ACTIVITY} windows equally. A lesson with more
 * samples than its share can hold keeps that many windows, evenly spread, and nothing else.
 */
public class LessonSamples {
  /** The most windows that an activity keeps. */
  public static final int WINDOWS_PER_ACTIVITY = 80;

  private static final int STEP = 30;
  private static final int CLIP_COLUMNS = 4;

  private List<Clip> clips = new ArrayList<>();

  private LessonSamples() {}

  /** Reads what {@link #export} wrote. Arrays that are absent count as empty. */
  public LessonSamples(Map<String, double[]> state) {
    double[] samples = state.getOrDefault("lesson_samples", new double[0]);
    double[][] rows = StateArrays.rows(state, "lesson_clips", CLIP_COLUMNS);
    // Files of format 3 say neither where in its recording a clip lay, nor how it was judged.
    double[] starts =
        state.containsKey("lesson_starts")
            ? StateArrays.read(state, "lesson_starts", rows.length)
            : null;
    int seconds = Arrays.stream(rows).mapToInt(row -> Clip.seconds((int) row[3])).sum();
    int activities = StateArrays.length(state, "lesson_votes") / Math.max(seconds, 1);
    double[][] votes = activities > 0 ? new double[seconds][activities] : null;
    if (state.containsKey("lesson_votes") && seconds > 0) {
      StateArrays.fill(votes == null ? new double[][] {{0}} : votes, state, "lesson_votes");
    }
    int at = 0;
    int second = 0;
    for (double[] row : rows) {
      if (row[3] < WINDOW || row[3] * CHANNELS > samples.length - at) {
        throw new IllegalArgumentException("The state's 'lesson_clips' do not fit its samples.");
      }
      int stop = at + (int) row[3] * CHANNELS;
      long start = starts == null ? Clip.NO_START : (long) starts[clips.size()];
      double[] own = Arrays.copyOfRange(samples, at, stop);
      int first = second;
      second += Clip.seconds((int) row[3]);
      double[][] judged = votes == null ? null : Arrays.copyOfRange(votes, first, second);
      clips.add(new Clip((int) row[0], (int) row[1], (int) row[2], start, own, judged));
      at = stop;
    }
    if (at > 0 || samples.length > 0) {
      StateArrays.read(state, "lesson_samples", at);
    }
  }

  /** Returns the samples, and a row for each clip: its lesson, class, motion class and length. */
  public Map<String, double[]> export() {
    Map<String, double[]> state = new LinkedHashMap<>();
    state.put(
        "lesson_clips",
        clips.stream()
            .flatMapToDouble(
                c -> Arrays.stream(new double[] {c.lesson, c.label, c.kind, c.length()}))
            .toArray());
    state.put(
        "lesson_samples",
        StateArrays.flatten(clips.stream().map(clip -> clip.samples).toArray(double[][]::new)));
    state.put("lesson_starts", clips.stream().mapToDouble(clip -> clip.start).toArray());
    if (clips.stream().allMatch(clip -> clip.votes != null)) {
      double[][] votes =
          clips.stream().flatMap(c -> Arrays.stream(c.votes)).toArray(double[][]::new);
      state.put("lesson_votes", StateArrays.flatten(votes));
    }
    return state;
  }

  /** Returns a copy in which each clip is replaced by another. */
  public LessonSamples map(UnaryOperator<Clip> change) {
    LessonSamples copy = new LessonSamples();
    clips.forEach(clip -> copy.clips.add(change.apply(clip)));
    return copy;
  }

  /**
   * Returns only the lessons whose numbers are keys here, each with the class that is its value.
   */
  public LessonSamples relabelled(Map<Integer, Integer> labels) {
    LessonSamples kept = new LessonSamples();
    for (Clip c : clips) {
      if (labels.containsKey(c.lesson)) {
        kept.clips.add(c.inLesson(c.lesson, labels.get(c.lesson), c.kind));
      }
    }
    return kept;
  }

  /** Returns whether each clip has its lesson's class, and any votes are of so many activities. */
  public boolean agreeWith(Map<Integer, Integer> labels, int activities) {
    return clips.stream()
        .allMatch(
            clip ->
                labels.getOrDefault(clip.lesson, -1) == clip.label
                    && (clip.votes == null || clip.votes[0].length == activities));
  }

  /** Returns how many of a lesson's samples are kept. */
  public int length(int lesson) {
    return clips.stream().filter(clip -> clip.lesson == lesson).mapToInt(Clip::length).sum();
  }

  /** Takes stretches out of every lesson that holds them, before they are labelled again. */
  public void erase(double[][] stretches) {
    erase(unplaced(0, 0, 0, stretches));
  }

  public void erase(List<Clip> stretches) {
    List<Clip> kept = new ArrayList<>();
    for (Clip clip : clips) {
      BitSet same = clip.sharedWith(stretches);
      same.set(clip.length());
      for (int from = same.nextClearBit(0); from < clip.length(); ) {
        int to = same.nextSetBit(from);
        if (to - from >= WINDOW) {
          kept.add(clip.part(from, to));
        }
        from = same.nextClearBit(to);
      }
    }
    clips = kept;
  }

  /** Returns whether a signal holds a whole clip of some lesson. */
  public boolean occursIn(double[] signal) {
    return occursIn(signal, Clip.NO_START);
  }

  public boolean occursIn(double[] signal, long start) {
    List<Clip> signals = Collections.singletonList(new Clip(0, 0, 0, start, signal, null));
    return clips.stream().anyMatch(c -> c.sharedWith(signals).cardinality() == c.length());
  }

  /**
   * Adds a lesson, and thins out its activity's lessons to make room for it.
   *
   * @param lesson a number that no other lesson has
   * @param label its class
   * @param kind that class's motion class, as {@code Exemplars} takes it
   * @param stretches each holds samples end to end. Those shorter than a window are left out.
   */
  public void add(int lesson, int label, int kind, double[][] stretches) {
    add(unplaced(lesson, label, kind, stretches));
  }

  public void add(List<Clip> lesson) {
    for (Clip c : lesson) {
      if (c.length() >= WINDOW) {
        // Single precision is all that a sensor has, and it halves the compressed size.
        double[] rounded = Vectors.doubles(Vectors.singles(c.samples, 0, c.samples.length));
        clips.add(new Clip(c.lesson, c.label, c.kind, c.start, rounded, c.votes));
      }
    }
    Map<Integer, Integer> shares = shares();
    List<Clip> kept = new ArrayList<>();
    byLesson()
        .forEach(
            (number, own) -> {
              int share = shares.get(number);
              boolean fits = own.stream().mapToInt(Clip::length).sum() <= share * WINDOW;
              kept.addAll(fits ? own : spreadWindows(own, share));
            });
    clips = kept;
  }

  /**
   * Returns each lesson's share of windows, less those that would lie closer than a stream's. Their
   * starts are on one clock, on which the clips lie end to end.
   */
  public List<Clip> windows() {
    long[] clock = {0};
    LessonSamples laid = map(clip -> clip.at((clock[0] += clip.length()) - clip.length()));
    Map<Integer, Integer> shares = shares();
    List<Clip> windows = new ArrayList<>();
    for (List<Clip> own : laid.byLesson().values()) {
      int distinct = own.stream().mapToInt(clip -> (windows(clip) + 1) / 2).sum();
      int share = shares.get(own.get(0).lesson);
      windows.addAll(spreadWindows(own, Math.min(share, distinct)));
    }
    return windows;
  }

  /** Returns the whole share of windows of each lesson whose class is this one or a later one. */
  public List<Clip> exemplarWindows(int firstClass) {
    Map<Integer, Integer> shares = shares();
    List<Clip> windows = new ArrayList<>();
    for (List<Clip> own : byLesson().values()) {
      if (own.get(0).label >= firstClass) {
        windows.addAll(spreadWindows(own, shares.get(own.get(0).lesson)));
      }
    }
    return windows;
  }

  private Map<Integer, List<Clip>> byLesson() {
    return clips.stream()
        .collect(Collectors.groupingBy(c -> c.lesson, LinkedHashMap::new, Collectors.toList()));
  }

  /**
   * Returns each lesson's number of windows, by max-min fairness: what a short lesson cannot use
   * goes to the longer ones. Past one lesson for each window, the oldest get none.
   */
  private Map<Integer, Integer> shares() {
    Map<Integer, Integer> shares = new LinkedHashMap<>();
    Map<Integer, List<Integer>> lessonsOf = new LinkedHashMap<>();
    for (Clip clip : clips) {
      if (!shares.containsKey(clip.lesson)) {
        lessonsOf.computeIfAbsent(clip.label, label -> new ArrayList<>()).add(clip.lesson);
      }
      shares.merge(clip.lesson, windows(clip), Integer::sum);
    }
    for (List<Integer> lessons : lessonsOf.values()) {
      while (lessons.size() > WINDOWS_PER_ACTIVITY) {
        shares.put(lessons.remove(0), 0);
      }
      lessons.sort(Comparator.comparing(shares::get));
      for (int i = 0, left = WINDOWS_PER_ACTIVITY; i < lessons.size(); i++) {
        left -= shares.merge(lessons.get(i), left / (lessons.size() - i), Math::min);
      }
    }
    return shares;
  }

  private static List<Clip> spreadWindows(List<Clip> own, int count) {
    long total = own.stream().mapToInt(LessonSamples::windows).sum();
    List<Clip> windows = new ArrayList<>();
    int before = 0;
    for (Clip clip : own) {
      while (windows.size() < count) {
        long place = (2 * windows.size() + 1) * total / (2 * count) - before;
        if (place >= windows(clip)) {
          break;
        }
        int start = (int) (place * (clip.length() - WINDOW) / Math.max(windows(clip) - 1, 1));
        windows.add(clip.part(start, start + WINDOW));
      }
      before += windows(clip);
    }
    return windows;
  }

  private static int windows(Clip clip) {
    return (clip.length() - WINDOW) / STEP + 1;
  }

  private static List<Clip> unplaced(int lesson, int label, int kind, double[][] stretches) {
    return Arrays.stream(stretches)
        .map(stretch -> new Clip(lesson, label, kind, Clip.NO_START, stretch, null))
        .collect(Collectors.toList());
  }
}
