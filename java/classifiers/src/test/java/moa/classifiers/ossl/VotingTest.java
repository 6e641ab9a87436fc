package moa.classifiers.ossl;

import static moa.classifiers.ossl.ContractTest.assertRefused;
import static moa.classifiers.ossl.Fixtures.HEADER;
import static moa.classifiers.ossl.Fixtures.create;
import static moa.classifiers.ossl.Fixtures.instance;
import static moa.classifiers.ossl.Fixtures.measurement;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.yahoo.labs.samoa.instances.Instance;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import moa.classifiers.Classifier;
import moa.classifiers.ossl.Fixtures.Fixed;
import moa.core.InstanceExample;
import moa.evaluation.BasicClassificationPerformanceEvaluator;
import org.junit.jupiter.api.Test;

class VotingTest {
  /** A member that cheats: it votes for the class that its instance carries. */
  public static final class ReadsTheLabel extends moa.classifiers.functions.MajorityClass {
    private static final long serialVersionUID = 1L;

    @Override
    public double[] getVotesForInstance(com.yahoo.labs.samoa.instances.Instance instance) {
      return new double[] {instance.classIsMissing() ? 0 : 1};
    }
  }

  @Test
  void noWrapperShowsItsMembersTheLabel() throws Exception {
    for (String wrapper :
        "ConfidenceEnsemble SelfTraining ResidualAdapter AdaptiveEnsemble LabelBudget".split(" ")) {
      String cli = "ossl." + wrapper + " -l " + ReadsTheLabel.class.getName();
      double[] votes = Fixtures.trained(cli).getVotesForInstance(Fixtures.blobs(1, 2).get(0));
      assertEquals(Votes.NO_ANSWER, Votes.pick(votes), wrapper);
    }
  }

  private static final Instance ANY = instance(HEADER, 0, 0, 0);
  private static final double[] HOSTILE = {
    0, -1, 1e-320, 1e-300, 0.5, 3, 1e308, Double.MAX_VALUE, Double.NaN, Double.POSITIVE_INFINITY
  };

  @Test
  void thePapersExampleSplitsTheEnsembles() {
    double[] doubtful = {0.24, 0.3, 0.23, 0.23};
    double[][] votes = {{0.99, 0.01, 0, 0}, doubtful, doubtful};
    Classifier[] members = {new Fixed(votes[0]), new Fixed(votes[1]), new Fixed(votes[2])};
    Batch four = new Batch(new String[] {"x", "class"}, new String[][] {{}, {"a", "b", "c", "d"}});
    Instance window = instance(four.header(), 0, 0);
    assertEquals(0, Votes.pick(new ConfidenceEnsemble(members).getVotesForInstance(window)));
    assertEquals(1, Votes.pick(new DemocraticEnsemble(members).getVotesForInstance(window)));
  }

  @Test
  void scalingKeepsTinyVotesAndSurvivesHostileOnes() {
    assertArrayEquals(
        new double[] {0.25, 0.75, 0}, Votes.scale(new double[] {1e-300, 3e-300}, 3), 1e-15);
    assertArrayEquals(
        new double[] {0, 1, 0}, Votes.scale(new double[] {5, 1 / 0.0, Double.NaN}, 3));
    assertArrayEquals(new double[3], Votes.scale(null, 3));
    Random random = new Random(1);
    for (int trial = 0; trial < 5000; trial++) {
      double[] raw =
          random.ints(random.nextInt(6), 0, HOSTILE.length).mapToDouble(i -> HOSTILE[i]).toArray();
      double[] shares = Votes.scale(raw, 4);
      boolean opinion = Arrays.stream(raw).limit(4).anyMatch(vote -> vote > 0);
      assertEquals(opinion ? 1 : 0, Arrays.stream(shares).sum(), 1e-12, Arrays.toString(raw));
      assertTrue(Arrays.stream(shares).allMatch(share -> share >= 0));
    }
  }

  @Test
  void aBrokenMemberDoesNotPoisonTheSum() {
    Classifier ensemble =
        new ConfidenceEnsemble(
            new Fixed(Double.NaN, Double.NaN), new Fixed(new double[0]), new Fixed(1, 3));
    assertArrayEquals(new double[] {0.25, 0.75, 0}, ensemble.getVotesForInstance(ANY));
  }

  @Test
  void rulesAndGatesAgreeWithTheirDefinitionsInAnyOrder() {
    Random random = new Random(2);
    for (int trial = 0; trial < 5000; trial++) {
      int count = 1 + random.nextInt(5);
      double threshold = random.nextInt(5) / 4.0;
      double[][] members = new double[count][];
      int[] picks = new int[3];
      int[] sure = new int[3];
      for (int m = 0; m < count; m++) {
        members[m] = Votes.scale(random.ints(3, -2, 4).asDoubleStream().toArray(), 3);
        int pick = Votes.pick(members[m]);
        if (pick >= 0) {
          picks[pick]++;
          sure[pick] += members[m][pick] >= threshold ? 1 : 0;
        }
      }
      double[] sum = VotingRule.CONFIDENCE.combine(members);
      Collections.shuffle(Arrays.asList(members), random);
      assertArrayEquals(sum, VotingRule.CONFIDENCE.combine(members), 1e-12);
      assertEquals(Arrays.stream(picks).sum(), Arrays.stream(sum).sum(), 1e-12);
      for (int c = 0; c < 3; c++) {
        boolean leads = picks[c] > Math.max(picks[(c + 1) % 3], picks[(c + 2) % 3]);
        assertEquals(leads, Votes.pick(VotingRule.DEMOCRATIC.combine(members)) == c);
        assertEquals(sure[c] == count, Gate.UNANIMOUS.admit(members, threshold) == c);
        assertEquals(2 * sure[c] > count, Gate.MAJORITY.admit(members, threshold) == c);
      }
    }
  }

  @Test
  void confidenceTiesGoToTheLowestClass() {
    assertEquals(
        1,
        Votes.pick(
            new ConfidenceEnsemble(new Fixed(0, 0, 1), new Fixed(0, 9)).getVotesForInstance(ANY)));
  }

  @Test
  void noAnswerCanBeMadeToScoreAsWrong() {
    DemocraticEnsemble split =
        new DemocraticEnsemble(new Fixed(1), new Fixed(0, 1), new Fixed(0, 0, 1));
    assertArrayEquals(new double[3], split.getVotesForInstance(ANY));
    assertEquals(1, score(split));
    split.noAnswerOption.setChosenLabel("ExtraClass");
    assertEquals(0, score(split));
    assertEquals(3, measurement(split, "abstentions"));
    SelfTraining wrapped = new SelfTraining(split);
    assertEquals(0, score(wrapped));
    assertEquals(Votes.NO_ANSWER, wrapped.lastOutcome().prediction());
  }

  @Test
  void membersAreAnyListAndNest() throws Exception {
    String cli =
        "ossl.ConfidenceEnsemble -l ((ossl.DemocraticEnsemble -l lazy.kNN,functions.NoChange),lazy.kNN -k 3)";
    Classifier ensemble = create(cli);
    assertEquals(2, ensemble.getSubClassifiers().length);
    assertEquals(2, ensemble.getSubClassifiers()[0].getSubClassifiers().length);
    assertEquals(cli, Learners.name(ensemble));
  }

  @Test
  void twinMembersGetDifferentSeeds() throws Exception {
    Classifier[] twins =
        create("ossl.ConfidenceEnsemble -l meta.OzaBag,meta.OzaBag").getSubClassifiers();
    assertNotEquals(
        ((moa.classifiers.meta.OzaBag) twins[0]).classifierRandom.nextLong(),
        ((moa.classifiers.meta.OzaBag) twins[1]).classifierRandom.nextLong());
  }

  @Test
  void refusesNoMembers() {
    assertRefused("''", () -> create("ossl.DemocraticEnsemble -l ()"));
    assertRefused("'[]'", () -> new ConfidenceEnsemble(new Classifier[0]));
  }

  private static double score(Classifier learner) {
    BasicClassificationPerformanceEvaluator evaluator =
        new BasicClassificationPerformanceEvaluator();
    evaluator.prepareForUse();
    evaluator.addResult(new InstanceExample(ANY), learner.getVotesForInstance(ANY));
    return evaluator.getFractionCorrectlyClassified();
  }
}
