package org.episcope.estimation.text;

import java.util.List;

/** The names of arrays' elements, such as {@code contact[child,adult]}. */
public final class Elements {
    private Elements() {}

    /** Returns a name without its subscripts. */
    public static String array(String name) {
        int bracket = name.indexOf('[');
        return bracket < 0 ? name : name.substring(0, bracket);
    }

    /** Returns a name's subscripts, if it has any. */
    public static List<String> labels(String name) {
        int bracket = name.indexOf('[');
        return bracket < 0
                ? List.of()
                : List.of(name.substring(bracket + 1, name.length() - 1).split(",", -1));
    }

    /** Returns those of some names that are elements of an array. */
    public static List<String> of(String array, List<String> names) {
        return names.stream().filter(name -> name.startsWith(array + "[")).toList();
    }

    /** Returns the form in which a cell is compared with a label: spaces, hyphens and underscores are alike. */
    public static String key(String label) {
        return Text.fold(label)
                .replaceFirst("^(\\d+)\\.0$", "$1")
                .replace(' ', '_')
                .replace('-', '_')
                .replace('–', '_');
    }
}
