package moa.classifiers.ossl;

import com.github.javacliparser.Option;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import moa.classifiers.Classifier;
import moa.options.ClassOption;

/**
 * A comma-separated list of classifiers that leaves commas in brackets alone, so that ensembles can
 * nest.
 *
 * <p>It keeps its parent's simple name because MOA's GUI finds an option's editor by that name.
 */
final class ListOption extends com.github.javacliparser.ListOption {
  private static final long serialVersionUID = 1L;

  ListOption(String name, char flag, String purpose, String... defaults) {
    super(name, flag, purpose, item(defaults[0]), items(Arrays.asList(defaults)), ',');
  }

  private static Option item(String text) {
    boolean bracketed = text.startsWith("(") && text.endsWith(")");
    String value = bracketed ? text.substring(1, text.length() - 1) : text;
    return new ClassOption("member", ' ', "A classifier.", Classifier.class, value);
  }

  private static Option[] items(List<String> texts) {
    return texts.stream().map(ListOption::item).toArray(Option[]::new);
  }

  @Override
  public void setValueViaCLIString(String text) {
    currentList = items(split(text == null ? "" : text));
  }

  /** MOA brackets a value only if it has a space, so bracket any comma that is still bare. */
  @Override
  public String getValueAsCLIString() {
    List<String> items = new ArrayList<>();
    for (Option option : currentList) {
      String item = option.getValueAsCLIString();
      items.add(split(item).size() > 1 ? "(" + item + ")" : item);
    }
    return String.join(",", items);
  }

  private static List<String> split(String text) {
    List<String> items = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == ',' && depth == 0) {
        items.add(text.substring(start, i).trim());
        start = i + 1;
      }
    }
    items.add(text.substring(start).trim());
    items.removeIf(String::isEmpty);
    return items;
  }
}
