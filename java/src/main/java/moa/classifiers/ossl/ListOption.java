package moa.classifiers.ossl;

import com.github.javacliparser.Option;
import java.util.ArrayList;
import java.util.List;

/**
 * A comma-separated list option that leaves commas in brackets alone, so that ensembles can nest.
 *
 * <p>It keeps its parent's simple name because MOA's GUI finds an option's editor by that name.
 */
final class ListOption extends com.github.javacliparser.ListOption {
  private static final long serialVersionUID = 1L;

  ListOption(String name, char flag, String purpose, Option type, Option[] defaults) {
    super(name, flag, purpose, type, defaults, ',');
  }

  @Override
  public void setValueViaCLIString(String text) {
    List<Option> items = new ArrayList<>();
    for (String item : split(text == null ? "" : text)) {
      Option option = expectedType.copy();
      boolean bracketed = item.startsWith("(") && item.endsWith(")");
      option.setValueViaCLIString(bracketed ? item.substring(1, item.length() - 1) : item);
      items.add(option);
    }
    currentList = items.toArray(new Option[0]);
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
