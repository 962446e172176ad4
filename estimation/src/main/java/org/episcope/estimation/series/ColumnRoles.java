package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TableLoader;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Which column of a file serves which purpose. */
final class ColumnRoles {
    final ReadOptions options;
    final Header header;
    final TimeColumns time;

    /** The column of each output; {@link Table#ACROSS} where the one output has many. */
    final List<Integer> outputs = new ArrayList<>();

    /** The column of each input and parameter that has one. */
    final Map<String, Integer> inputs = new LinkedHashMap<>();

    final Map<String, Integer> parameters = new LinkedHashMap<>();

    final List<Integer> by = new ArrayList<>();

    private final Map<Integer, Set<String>> where = new LinkedHashMap<>();
    private final List<Integer> across = new ArrayList<>();

    ColumnRoles(ReadOptions options, Source source) throws IOException {
        this.options = options;
        Description description = options.description();
        List<String> wanted = new ArrayList<>(List.of(options.time().split(",", -1)));
        wanted.remove("");
        description.outputs().forEach(output -> wanted.add(columnName(output)));
        header = Header.find(source, wanted);
        options.where()
                .forEach(
                        (column, values) -> where.computeIfAbsent(header.require(column, ""), unused -> new HashSet<>())
                                .addAll(values));
        for (String columns : options.by()) {
            for (String column : header.column(columns).isPresent() ? new String[] {columns} : columns.split(",", -1))
                by.add(header.require(column, ""));
        }
        for (String input : description.inputs()) optional(input, header.column(input), inputs);
        for (String parameter : description.parameters()) {
            // Short names such as `n` or `d` are too common in headers to be matched whatever their case.
            int exact = options.setElsewhere().contains(parameter) || options.eachColumn()
                    ? -1
                    : header.names().indexOf(parameter);
            optional(parameter, exact < 0 ? OptionalInt.empty() : OptionalInt.of(exact), parameters);
        }
        boolean isAcross = options.eachColumn() || header.timesAcross();
        if (isAcross && description.outputs().size() > 1) {
            throw header.error(
                    "a wide table gives one output, but the observer reads " + Text.quote(description.outputs()));
        }
        for (String output : description.outputs()) {
            outputs.add(
                    isAcross
                            ? Table.ACROSS
                            : header.require(
                                    columnName(output),
                                    ". Say which holds `" + output + "` with --column " + output + "=COLUMN"
                                            + (output.contains("[")
                                                    ? "; each element of an array needs a column of its own"
                                                    : description.outputs().size() > 1
                                                            ? ", or leave it out of a `measure` line in the observer's block"
                                                            : "")));
        }
        Set<Integer> taken = new HashSet<>(outputs);
        Stream.of(by, inputs.values(), parameters.values()).forEach(taken::addAll);
        time = header.timesAcross()
                ? TimeColumns.ACROSS
                : options.time().isEmpty()
                        ? TimeColumns.evident(header, taken)
                        : TimeColumns.named(header, options.time());
        taken.addAll(time.positions());
        taken.addAll(where.keySet());
        if (isAcross) findAcross(taken);
    }

    private String columnName(String name) {
        return options.columns().getOrDefault(name, name);
    }

    private void optional(String name, OptionalInt byDefault, Map<String, Integer> into) {
        if (options.columns().containsKey(name)) {
            into.put(name, header.require(columnName(name), ""));
        } else {
            byDefault.ifPresent(position -> into.put(name, position));
        }
    }

    private void findAcross(Set<Integer> taken) {
        Predicate<String> isTime = TimeFormatDetector.recogniser(options.timeAs());
        for (int i = 0; i < header.names().size(); i++) {
            String name = header.names().get(i);
            List<String> cells = header.sampleOf(i);
            boolean numeric = cells.stream()
                                    .filter(cell -> Numbers.isNumber(cell) || Numbers.isMissing(cell))
                                    .count()
                            * 2
                    >= cells.size();
            if (!taken.contains(i) && !name.isEmpty() && (header.timesAcross() ? isTime.test(name) : numeric))
                across.add(i);
        }
        if (across.isEmpty()) throw header.error("there is no column of numbers beside the time");
    }

    /** Returns whether each column is a series of its own. */
    boolean isByColumn() {
        return options.eachColumn() && !header.timesAcross();
    }

    /** Returns the columns that do not tell two rows of one time apart. */
    Set<Integer> valueColumns() {
        return Stream.of(outputs, across, time.positions())
                .flatMap(List::stream)
                .collect(Collectors.toSet());
    }

    Table load() throws IOException {
        List<Integer> others = Stream.of(by, inputs.values(), parameters.values())
                .flatMap(Collection::stream)
                .toList();
        return TableLoader.load(
                header,
                new TableLoader.Plan(
                        time,
                        TimeFormatDetector.recogniser(options.timeAs()),
                        across.isEmpty() ? outputs : across,
                        !across.isEmpty(),
                        others,
                        where));
    }
}
