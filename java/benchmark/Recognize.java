import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Paths;
import moa.classifiers.ossl.ActivityRecognizer;

/**
 * Repeats a recording for a week, and prints each day's seconds and the heap that it left in use.
 */
public final class Recognize {
  private static final int DAY = 24 * 3600 * 50;
  private static final double G = 9.80665;

  public static void main(String[] args) throws IOException {
    DoubleBuffer flat = ByteBuffer.wrap(Files.readAllBytes(Paths.get(args[0]))).asDoubleBuffer();
    double[][][] seconds = new double[flat.remaining() / 300][50][6];
    for (double[][] second : seconds) {
      for (double[] row : second) {
        flat.get(row);
      }
    }
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    boolean rows = args[1].equals("rows");
    for (long day = 0, t = 0; day < 7; day++) {
      long began = System.nanoTime();
      for (; t < (day + 1) * DAY; t += 50) {
        double[][] second = seconds[(int) (t / 50 % seconds.length)];
        for (int i = 0; !rows && i < 50; i++) {
          double[] row = second[i];
          long nanos = (t + i) * 20_000_000 + i % 3 * 1_000_000;
          recognizer.pushAcceleration(nanos, G * row[0], G * row[1], G * row[2]);
          recognizer.pushGyroscope(nanos + 3_000_000, row[3], row[4], row[5]);
        }
        if (rows) {
          recognizer.push(second);
        }
      }
      double took = (System.nanoTime() - began) / 1e9;
      System.gc();
      Runtime heap = Runtime.getRuntime();
      System.out.println(took + " " + (heap.totalMemory() - heap.freeMemory()) / 1e6);
    }
  }
}
