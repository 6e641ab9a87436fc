package moa.classifiers.ossl.adaptation;

import static moa.classifiers.ossl.arrays.Vectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Limited-memory BFGS (Liu and Nocedal, 1989) with backtracking, for a convex function. */
final class Lbfgs {
  private static final int MEMORY = 8;
  private static final int MOST_HALVINGS = 20;
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double CONVERGED = 1e-5;

  /** Returns its value at a point, and fills in its gradient there. */
  interface Objective {
    double evaluate(double[] point, double[] gradient);
  }

  private Lbfgs() {}

  static double[] minimise(Objective objective, double[] start, int iterations) {
    List<double[]> steps = new ArrayList<>();
    List<double[]> changes = new ArrayList<>();
    double[] point = start;
    double[] gradient = new double[start.length];
    double value = objective.evaluate(point, gradient);
    for (int i = 0; i < iterations && dot(gradient, gradient) > 0; i++) {
      double[] ascent = timesInverseHessian(gradient, steps, changes);
      double slope = dot(gradient, ascent);
      double[] next = null;
      double[] nextGradient = new double[start.length];
      double nextValue = Double.NaN;
      double length = 2;
      for (int h = 0; !(nextValue <= value - SUFFICIENT_DECREASE * length * slope); h++) {
        if (h == MOST_HALVINGS) {
          return point;
        }
        length /= 2;
        next = plus(point, -length, ascent);
        nextValue = objective.evaluate(next, nextGradient);
      }
      if (value - nextValue <= CONVERGED * Math.abs(value)) {
        return next;
      }
      double[] step = plus(next, -1, point);
      double[] change = plus(nextGradient, -1, gradient);
      if (dot(step, change) > 0) {
        steps.add(step);
        changes.add(change);
      }
      if (steps.size() > MEMORY) {
        steps.remove(0);
        changes.remove(0);
      }
      point = next;
      gradient = nextGradient;
      value = nextValue;
    }
    return point;
  }

  /** The two-loop recursion. With no curvature known yet, it gives a step of length one. */
  private static double[] timesInverseHessian(
      double[] gradient, List<double[]> steps, List<double[]> changes) {
    int last = steps.size() - 1;
    double[] shares = new double[steps.size()];
    double[] result = gradient;
    for (int k = last; k >= 0; k--) {
      shares[k] = dot(steps.get(k), result) / dot(steps.get(k), changes.get(k));
      result = plus(result, -shares[k], changes.get(k));
    }
    double scale =
        last < 0
            ? 1 / Math.sqrt(dot(gradient, gradient))
            : dot(steps.get(last), changes.get(last)) / dot(changes.get(last), changes.get(last));
    result = Arrays.stream(result).map(value -> scale * value).toArray();
    for (int k = 0; k <= last; k++) {
      double back = dot(changes.get(k), result) / dot(steps.get(k), changes.get(k));
      result = plus(result, shares[k] - back, steps.get(k));
    }
    return result;
  }

  private static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = new double[a.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }
}
