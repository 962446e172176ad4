package org.episcope.estimation.series;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Finds the column, and in a long table the rows, that hold an output, an input or a parameter. */
final class FieldFinder {
    private final ColumnRoles roles;
    private final ReadOptions options;
    private final Header header;
    private final IndexColumns indexColumns;
    private final Set<String> elsewhere;
    private final boolean isAcross;

    /**
     * Creates a finder that uses the roles known so far, and adds to them the columns that select rows.
     *
     * @param elsewhere the names that other tables supply
     */
    FieldFinder(ColumnRoles roles, IndexColumns indexColumns, Set<String> elsewhere) {
        this.roles = roles;
        this.indexColumns = indexColumns;
        this.elsewhere = elsewhere;
        options = roles.options;
        header = roles.header;
        isAcross = roles.isAcross();
    }

    /**
     * Returns where an output is in the main table. If the output is not there, the error explains which option to add.
     */
    Field output(String name) {
        Description description = options.description();
        boolean isNamed = options.columns().named().containsKey(name)
                || options.columns().selected().containsKey(name);
        if (description.isOptional(name)
                && !isNamed
                && (isAcross
                        || options.rows().areCases()
                        || field(name, header::column).isEmpty())) return new Field(Field.ELSEWHERE);
        boolean isList = options.rows().areCases();
        if (isList && (isAcross || !description.isCount(description.outputs().indexOf(name)))) {
            throw header.error("--line-list gives a count from a column of times, "
                    + (isAcross ? "so it takes no wide table" : "and `" + name + "` is not a count"));
        }
        if (isList) refuseCounts(name);
        if (options.columns().eachIsSeries() && options.columns().named().containsKey(name) && !header.timesAcross())
            throw header.error("--each-column reads every column of numbers, so it cannot be combined with --column "
                    + name + "=" + columnName(name));
        if (isList || isAcross) return withoutColumn(name, isList ? Field.CASES : Table.ACROSS);
        Optional<Field> field = field(name, header::column);
        if (field.isPresent()) return field.get();
        String array = Elements.array(name);
        String remedy = ". Say which holds `" + name + "` with --column " + name + "=COLUMN";
        if (!array.equals(name)) {
            remedy += "; each element of an array needs a column of its own, or a long table needs --column " + array
                    + "=COLUMN and --index INDEX=COLUMN, for a column that holds labels such as "
                    + Text.quote(Elements.labels(name)) + ", or others that --label INDEX=LABEL:TEXT maps to them";
        } else if (description.outputs().stream()
                        .filter(other -> !description.isOptional(other))
                        .count()
                > 1) {
            remedy += ", or leave it out of a `measure` line in the observer's block";
        }
        if (options.readsCounts() && header.repeatsTimes())
            remedy += ". If each row is one case and no column holds counts, add --line-list";
        return new Field(header.require(columnName(name), remedy));
    }

    /**
     * Rejects {@code --line-list} if the table has a column of counts. A line list counts rows, so that column would be
     * silently ignored.
     */
    private void refuseCounts(String name) {
        boolean isNamed = options.columns().named().containsKey(name)
                || options.columns().named().containsKey(Elements.array(name));
        boolean hasCounts = header.column(Elements.array(name)).stream()
                .anyMatch(column -> header.sampleOf(column).stream().allMatch(Numbers::isNumber)
                        && !header.sampleOf(column).stream().allMatch("1"::equals));
        if (isNamed || hasCounts)
            throw header.error("--line-list counts each row as one case, and would ignore the column "
                    + Text.quote(
                            isNamed
                                    ? columnName(
                                            options.columns().named().containsKey(name) ? name : Elements.array(name))
                                    : name)
                    + ". To add up the rows of each time, give --sum in its place");
    }

    /**
     * Returns the field of an output in a line list or a wide table. Such a table holds only one kind of value, so it
     * can supply one output or the elements of one array, unless {@code --select} divides its rows.
     */
    private Field withoutColumn(String name, int column) {
        Map<Integer, String> measure = measure(name);
        List<String> all = options.description().outputs().stream()
                .filter(other -> !elsewhere.contains(other)
                        && (other.equals(name) || !options.description().isOptional(other)))
                .toList();
        if (!measure.isEmpty()) return new Field(column, withElement(name, measure));
        if (all.size() > 1) {
            boolean isOneArray = Elements.of(Elements.array(name), all).size() == all.size();
            Optional<Map<Integer, String>> labels = isOneArray ? indexColumns.labelsOf(name) : Optional.empty();
            return new Field(
                    column,
                    labels.orElseThrow(() -> header.error((column == Field.CASES ? "a line list" : "a wide table")
                            + " gives one output, but the observer reads " + Text.quote(all)
                            + (isOneArray ? "; name the column of their labels with --index INDEX=COLUMN" : ""))));
        }
        if (column == Table.ACROSS
                && header.timesAcross()
                && options.columns().named().containsKey(name)) keepRowNamed(columnName(name));
        return new Field(column);
    }

    /**
     * Keeps only the rows with a label. When times run across the header, {@code --column} names a row instead of a
     * column.
     */
    private void keepRowNamed(String label) {
        header.labelColumn(label)
                .ifPresent(position -> roles.where
                        .computeIfAbsent(position, unused -> new HashSet<>())
                        .addAll(List.of(label, Text.fold(label))));
    }

    /** Returns the parameters that have a column. */
    Map<String, Field> parameters() {
        Map<String, Field> parameters = new LinkedHashMap<>();
        // Match the letter case exactly, because short names such as `n` or `d` are common in headers.
        Function<String, OptionalInt> exactly = name -> {
            int position =
                    options.columns().eachIsSeries() ? -1 : header.names().indexOf(name);
            return position < 0 ? OptionalInt.empty() : OptionalInt.of(position);
        };
        for (String parameter : options.description().parameters()) {
            if (elsewhere.contains(parameter)) continue;
            boolean isSet = options.columns().setElsewhere().contains(parameter)
                    || options.tables().containsKey(parameter);
            optional(parameter, isSet ? name -> OptionalInt.empty() : exactly, parameters);
        }
        return parameters;
    }

    String columnName(String name) {
        return options.columns().named().getOrDefault(name, name);
    }

    /**
     * Adds a name's field to {@code into} if the table has it. It is an error if the main table lacks a column that the
     * user named.
     */
    void optional(String name, Function<String, OptionalInt> byDefault, Map<String, Field> into) {
        field(name, byDefault).ifPresent(field -> into.put(name, field));
        for (String named : List.of(name, Elements.array(name))) {
            if (roles.isData
                    && !into.containsKey(name)
                    && options.columns().named().containsKey(named)) {
                header.require(columnName(named), "");
                throw header.error("no column holds the labels of `" + named + "`; name it with --index INDEX=COLUMN");
            }
        }
    }

    /**
     * Returns the field for a name: a column of its own, or else its rows in the column of its array in a long table.
     */
    Optional<Field> field(String name, Function<String, OptionalInt> byDefault) {
        Function<String, OptionalInt> column =
                sought -> options.columns().named().containsKey(sought)
                        ? header.column(columnName(sought))
                        : byDefault.apply(sought);
        Map<Integer, String> measure = measure(name);
        if (!measure.isEmpty()) {
            OptionalInt values = Stream.of(name, Elements.array(name))
                    .map(column)
                    .filter(OptionalInt::isPresent)
                    .findFirst()
                    .orElseGet(() -> valuesOfMeasures(name));
            return Optional.of(new Field(values.orElseThrow(), withElement(name, measure)));
        }
        if (selected(name).isPresent()) return Optional.empty();
        OptionalInt own = column.apply(name);
        if (own.isPresent()) return Optional.of(new Field(own.getAsInt()));
        OptionalInt shared = Elements.labels(name).isEmpty() ? own : column.apply(Elements.array(name));
        return shared.isEmpty()
                ? Optional.empty()
                : indexColumns.labelsOf(name).map(labels -> new Field(shared.getAsInt(), labels));
    }

    private Optional<ReadOptions.Selected> selected(String name) {
        return Stream.of(name, Elements.array(name))
                .map(options.columns().selected()::get)
                .filter(Objects::nonNull)
                .findFirst();
    }

    /**
     * Returns the column and the label that {@code --select} gives for a name. The map is empty if there is no such
     * option, or this table lacks the column.
     */
    private Map<Integer, String> measure(String name) {
        OptionalInt column =
                selected(name).map(selected -> roles.find(selected.column())).orElse(OptionalInt.empty());
        column.ifPresent(roles.measures::add);
        return column.isEmpty()
                ? Map.of()
                : Map.of(
                        column.getAsInt(),
                        options.labelOf(selected(name).orElseThrow().value()));
    }

    private Map<Integer, String> withElement(String name, Map<Integer, String> measure) {
        Map<Integer, String> labels = new LinkedHashMap<>(measure);
        if (!options.columns().selected().containsKey(name))
            labels.putAll(indexColumns
                    .labelsOf(name)
                    .orElseThrow(() -> header.error(
                            "no column holds the labels of `" + name + "`; name it with --index INDEX=COLUMN")));
        return labels;
    }

    /**
     * Returns the column of values in a table that has a row for each time and measure. It is the numeric column with a
     * name such as "value", or else the only numeric column.
     */
    private OptionalInt valuesOfMeasures(String name) {
        List<Integer> numeric = IntStream.range(0, header.names().size())
                .filter(i -> !roles.by.contains(i)
                        && !roles.where.containsKey(i)
                        && !TimeColumns.isNamedAsTime(header.names().get(i)))
                .filter(i -> 2
                                * header.sampleOf(i).stream()
                                        .filter(Numbers::isNumber)
                                        .count()
                        > header.sampleOf(i).size())
                .boxed()
                .toList();
        List<Integer> called = numeric.stream()
                .filter(i -> Text.fold(header.names().get(i))
                        .matches("(?:metric.|obs.)?value|observation|valor|valeur|wert"))
                .toList();
        if (called.size() == 1 || numeric.size() == 1)
            return OptionalInt.of((called.size() == 1 ? called : numeric).get(0));
        throw header.error("--select gives the rows of `" + name + "`, but not its column among " + header.listNames()
                + "; name that with --column " + name + "=COLUMN");
    }
}
