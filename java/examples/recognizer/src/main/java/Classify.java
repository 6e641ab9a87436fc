import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Locale;
import moa.classifiers.ossl.ActivityRecognizer;

/**
 * Classifies a CSV from {@code moa-ossl convert}, and prints the rows of {@code classify --adapt}.
 */
public final class Classify {
  private static final String HEADER = "time,ax,ay,az,gx,gy,gz";

  private Classify() {}

  public static void main(String[] args) {
    if (args.length != 1) {
      fail("Name one file, made by: moa-ossl convert RECORDING -o clean.csv");
    }
    ActivityRecognizer recognizer = ActivityRecognizer.builtIn();
    int number = 1;
    try (BufferedReader lines = Files.newBufferedReader(Paths.get(args[0]))) {
      if (!HEADER.equals(lines.readLine())) {
        throw new IllegalArgumentException("The header must be " + HEADER + ".");
      }
      System.out.println("start,end,activity,confidence,learned");
      double expected = 0;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        number++;
        // Splitting drops the gyroscope's three cells where they are empty.
        double[] row = Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray();
        if (row.length == 0 || Math.abs(row[0] - expected) > 0.01) {
          recognizer.pause(row.length == 0 ? Double.NaN : row[0] - expected);
        }
        expected = row[0] + 0.02;
        double[][] samples = {Arrays.copyOfRange(row, 1, row.length)};
        recognizer.push(samples).forEach(Classify::print);
      }
    } catch (IOException error) {
      fail(args[0] + ": cannot be read as text. Check the path.");
    } catch (IllegalArgumentException error) {
      fail(
          args[0]
              + ", line "
              + number
              + ": "
              + error.getMessage()
              + " Convert the recording again.");
    }
  }

  private static void print(ActivityRecognizer.Result r) {
    String form = "%.2f,%.2f,%s,%.4f,%d%n";
    System.out.printf(
        Locale.ROOT, form, r.start(), r.end(), r.activity(), r.confidence(), r.learned() ? 1 : 0);
  }

  private static void fail(String message) {
    System.err.println("error: " + message);
    System.exit(1);
  }
}
