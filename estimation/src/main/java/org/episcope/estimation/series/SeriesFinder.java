package org.episcope.estimation.series;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Text;

/** Finds the series in a joined table or a table of inputs that corresponds to a series of the main table. */
final class SeriesFinder {
    private final RowTable table;
    private final Map<List<String>, Integer> byName = new HashMap<>();

    SeriesFinder(RowTable table) {
        this.table = table;
        for (int series = 0; series < table.size(); series++) byName.putIfAbsent(folded(table.group(series)), series);
    }

    /** Normalises names for matching. Leading zeros of a numeric code are ignored, because spreadsheets drop them. */
    private static List<String> folded(List<String> names) {
        return names.stream()
                .map(name -> Text.fold(name).replaceFirst("^0+(?=\\d+$)", ""))
                .toList();
    }

    /**
     * Returns the index of the matching series, if there is one, given the series' value in each {@code --by} column.
     */
    OptionalInt find(Map<String, String> group) {
        Header header = table.table.header();
        Integer series = byName.get(folded(table.grouping().stream()
                .map(column -> group.entrySet().stream()
                        .filter(entry -> header.column(entry.getKey()).equals(header.column(column.name())))
                        .map(Map.Entry::getValue)
                        .findFirst()
                        .orElse(""))
                .toList()));
        return series == null ? OptionalInt.empty() : OptionalInt.of(series);
    }
}
