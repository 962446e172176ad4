package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Finds the columns of a long table that name the elements of arrays, by the labels that they hold. */
final class IndexColumns {
    private final Header header;
    private final ReadOptions options;
    private final Description description;
    private final List<Integer> named = new ArrayList<>();
    private final Set<Integer> taken;
    private final Map<String, List<Integer>> ofArray = new HashMap<>();

    /**
     * Creates a finder that will not detect an index in the columns of {@code taken}, which already have another role.
     */
    IndexColumns(Header header, ReadOptions options, Set<Integer> taken) {
        this.header = header;
        this.options = options;
        description = options.description();
        this.taken = taken;
        options.columns()
                .indices()
                .values()
                .forEach(column -> header.column(column).ifPresent(named::add));
    }

    /** Returns the labels that select an element's rows; nothing if some index of its array has no column. */
    Optional<Map<Integer, String>> labelsOf(String element) {
        List<Integer> columns = ofArray.computeIfAbsent(Elements.array(element), this::find);
        Map<Integer, String> labels = new LinkedHashMap<>();
        for (int k = 0; k < columns.size(); k++)
            labels.put(columns.get(k), Elements.key(Elements.labels(element).get(k)));
        return labels.isEmpty() ? Optional.empty() : Optional.of(labels);
    }

    private List<Integer> find(String array) {
        List<List<String>> elements = Stream.of(description.outputs(), description.inputs(), description.parameters())
                .flatMap(names -> Elements.of(array, names).stream())
                .map(Elements::labels)
                .toList();
        List<Integer> columns = new ArrayList<>();
        for (int k = 0; !elements.isEmpty() && k < elements.get(0).size(); k++) {
            int dimension = k;
            Set<String> labels = elements.stream()
                    .map(each -> Elements.key(each.get(dimension)))
                    .collect(Collectors.toSet());
            Optional<Integer> chosen = named.stream()
                    .filter(column -> !columns.contains(column) && matches(column, labels) > 0)
                    .findFirst()
                    .or(() -> evident(labels, columns))
                    .or(() -> named.stream()
                            .filter(column -> !columns.contains(column)
                                    && named.size() == elements.get(0).size())
                            .findFirst());
            if (chosen.isEmpty()) return List.of();
            columns.add(chosen.get());
        }
        return columns;
    }

    /**
     * Returns the column that evidently holds an index's labels. For labels that are words, one matching cell is
     * enough. For numeric labels, every sampled cell must match, and the column's name must not suggest a time.
     */
    private Optional<Integer> evident(Set<String> labels, List<Integer> used) {
        boolean areNumbers = labels.stream().allMatch(Numbers::isNumber);
        List<Integer> fitting = IntStream.range(0, header.names().size())
                .filter(column -> !taken.contains(column) && !used.contains(column) && matches(column, labels) > 0)
                .filter(column -> !areNumbers
                        || (matches(column, labels) == header.sampleOf(column).size()
                                && !TimeColumns.isNamedAsTime(header.names().get(column))))
                .boxed()
                .toList();
        if (fitting.size() > 1) {
            throw header.error("the labels " + Text.quote(new TreeSet<>(labels)) + " could be in any of "
                    + Text.quote(fitting.stream().map(header.names()::get).toList())
                    + "; name the column of each index with --index INDEX=COLUMN");
        }
        return fitting.stream().findFirst();
    }

    private long matches(int column, Set<String> labels) {
        return header.sampleOf(column).stream()
                .map(options::labelOf)
                .filter(labels::contains)
                .count();
    }
}
