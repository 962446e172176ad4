package org.episcope.estimation.series;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Text;

/** Finds in a second table the series that goes with one of the data. */
final class SeriesFinder {
    private final RowTable table;
    private final Map<List<String>, Integer> byName = new HashMap<>();

    SeriesFinder(RowTable table) {
        this.table = table;
        for (int series = 0; series < table.size(); series++) byName.putIfAbsent(folded(table.group(series)), series);
    }

    /** A code is the same with or without leading zeros, since spreadsheets drop them. */
    private static List<String> folded(List<String> names) {
        return names.stream()
                .map(name -> Text.fold(name).replaceFirst("^0+(?=\\d+$)", ""))
                .toList();
    }

    /** Takes a series' value in each column that tells series apart. */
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
