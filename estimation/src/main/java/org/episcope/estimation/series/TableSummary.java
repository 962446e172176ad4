package org.episcope.estimation.series;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;

/** Tells the user how a table was read, and where that may be wrong. */
public final class TableSummary {
    /** With more outputs than this, the elements of an array share one sum. */
    private static final int MOST_SUMS = 6;

    private final RowTable data;
    private final ReadOptions options;
    private final InputTables inputs;
    private final List<Optional<Period>> periods;
    private final TimeAxis axis;
    private final JoinedTables joins;
    private final Supplier<double[]> sums;

    /**
     * Creates the summary. The supplier {@code sums} gives the sum of each output, followed by each output's number of
     * censored values.
     */
    TableSummary(
            RowTable data,
            InputTables inputs,
            JoinedTables joins,
            List<Optional<Period>> periods,
            TimeAxis axis,
            Supplier<double[]> sums) {
        this.joins = joins;
        this.sums = sums;
        this.data = data;
        this.inputs = inputs;
        this.periods = periods;
        this.axis = axis;
        options = data.roles.options;
    }

    /** Returns one line that says how the table was read. */
    public String line() {
        List<String> parts = new ArrayList<>();
        period().ifPresent(parts::add);
        if (axis.isDated()) parts.add("t = 0 on " + axis.zero());
        if (!options.rows().first().isEmpty())
            parts.add("from " + options.rows().first());
        if (!options.rows().last().isEmpty())
            parts.add("up to " + options.rows().last());
        if (!options.counts().missingIsZero().isEmpty())
            parts.add("missing " + Text.quote(options.counts().missingIsZero()) + " taken as 0");
        data.roles.parameters.entrySet().stream()
                .map(entry -> "`"
                        + (entry.getValue().labels().isEmpty() ? entry.getKey() : Elements.array(entry.getKey()))
                        + "` from "
                        + Text.quote(
                                data.table.column(entry.getValue().column()).name()))
                .distinct()
                .forEach(parts::add);
        joins.tables.forEach(table -> parts.add(Text.quote(table.roles.given()) + " from "
                + table.table.header().source().name() + " (" + String.join("; ", reading(table)) + ")"));
        parts.addAll(inputs.summaries());
        for (String input : options.description().inputs()) {
            if (!data.roles.inputs.containsKey(input)
                    && !inputs.inputs().contains(input)
                    && !joins.given.contains(input))
                parts.add("no column for input `" + input + "`, so its default is used");
        }
        List<String> all = reading(data);
        all.addAll(2, parts);
        addSums(all);
        return data.table.header().source().name() + ": " + String.join("; ", all);
    }

    private void addSums(List<String> parts) {
        List<String> outputs = options.description().outputs();
        double[] totals = sums.get();
        Map<String, double[]> byArray = new LinkedHashMap<>();
        for (int j = 0; j < outputs.size(); j++) {
            if (options.description().isOptional(outputs.get(j)) && totals[j] + totals[outputs.size() + j] == 0)
                continue;
            double[] own = byArray.computeIfAbsent(
                    outputs.size() > MOST_SUMS ? Elements.array(outputs.get(j)) : outputs.get(j),
                    unused -> new double[2]);
            own[0] += options.description().isCount(j) ? totals[j] : Double.NaN;
            own[1] += totals[outputs.size() + j];
        }
        byArray.forEach((name, own) -> {
            String censored = Text.count((int) own[1], "censored value");
            if (!Double.isNaN(own[0]))
                parts.add(
                        "`" + name + "` sums to " + Decimals.text(own[0]) + (own[1] > 0 ? ", beside " + censored : ""));
            else if (own[1] > 0) parts.add("`" + name + "` has " + censored);
        });
    }

    private Optional<String> period() {
        Map<String, List<String>> outputs = new LinkedHashMap<>();
        for (int j = 0; j < periods.size(); j++) {
            String name = options.description().outputs().get(j);
            periods.get(j)
                    .ifPresent(period -> outputs.computeIfAbsent(axis.describe(period), unused -> new ArrayList<>())
                            .add(name));
        }
        return outputs.entrySet().stream()
                .map(entry -> entry.getKey() + (outputs.size() > 1 ? " for " + Text.quote(entry.getValue()) : ""))
                .reduce((one, other) -> one + " and " + other)
                .map(text -> "period " + text);
    }

    /**
     * Returns the parts of the summary that apply to main, joined and input tables alike: the size, the time format,
     * and anything unusual.
     */
    static List<String> reading(RowTable rows) {
        Table table = rows.table;
        Header header = table.header();
        List<String> parts = new ArrayList<>();
        parts.add(Text.count(table.size(), rows.roles.isLineList() ? "case" : "row")
                + (rows.grouping().isEmpty() ? "" : " in " + rows.size() + " series"));
        parts.add("time "
                + (header.timesAcross()
                        ? "across the header"
                        : "from " + Text.quote(table.time().name())) + " as " + rows.format.name());
        if (!rows.roles.indices.isEmpty())
            parts.add((rows.roles.measures.isEmpty() ? "elements from " : "rows chosen by ")
                    + Text.quote(
                            rows.roles.indices.stream().map(header.names()::get).toList()));
        rows.roles.asOf.ifPresent(column -> parts.add(
                Text.count(rows.publications.upTo(Double.POSITIVE_INFINITY).size(), "publication") + " in "
                        + Text.quote(header.names().get(column))));
        if (rows.cells.decimal == ',') parts.add("decimal comma");
        if (!header.describe().isEmpty()) parts.add(header.describe());
        if (!rows.cells.missingMarks().isEmpty())
            parts.add(Text.quote(rows.cells.missingMarks()) + " taken as missing");
        if (!table.skipped().isEmpty())
            parts.add("skipped "
                    + Text.list(table.skipped(), 8)
                            .replace(
                                    " by --where",
                                    rows.roles.options.rows().where().isEmpty()
                                            ? " with another label"
                                            : " by --where"));
        return parts;
    }

    /** Returns warnings about how the table as a whole was read. */
    public List<String> warnings() {
        List<String> warnings = warnings(data);
        String name = data.table.time().name();
        if ((Text.fold(name).matches(".*(start|begin|commenc|inicio|debut|_ini).*") || areFirstsOfMonths())
                && !options.times().startsPeriod()
                && data.format.named() == null
                && !options.rows().areCases()
                && options.readsCounts()) {
            warnings.add("each time in " + Text.quote(name)
                    + " is read as the end of its period; if it is the start, add --time-starts-period");
        }
        for (int j = 0; j < periods.size() && !options.rows().areCases(); j++) warnOfEmptyRows(j, warnings);
        if (data.roles.asOf.isPresent()
                && !options.repeats().areIncrements()
                && !data.roles.isLineList()
                && data.looksLikeIncrements())
            warnings.add(
                    "each later publication replaces the earlier values of its time, and most are far smaller. If each row adds to the earlier ones, as in a reporting triangle, add --increments");
        joins.tables.forEach(table -> warnings(table)
                .forEach(warning -> warnings.add(table.table.header().source().name() + ": " + warning)));
        warnings.addAll(inputs.warnings());
        return warnings;
    }

    private boolean areFirstsOfMonths() {
        double[] times = data.format.scale() == TimeFormat.Scale.CALENDAR ? data.times(row -> true) : new double[0];
        return times.length > 2
                && Arrays.stream(times)
                        .allMatch(day -> LocalDate.ofEpochDay((long) day).getDayOfMonth() == 1);
    }

    private void warnOfEmptyRows(int output, List<String> warnings) {
        String name = options.description().outputs().get(output);
        if (!options.description().isCount(output)
                || !options.counts().periodOf(name).isEmpty()
                || options.counts().isUnbroken(name)
                || options.counts().missingIsZero().contains(name)) return;
        if (!data.roles.outputs.get(output).isHere() || !data.roles.measures.isEmpty()) return;
        Period ofRows = Spacing.of(data.times(row -> true), data.format);
        periods.get(output)
                .filter(period -> ofRows != null && period.mean() > Period.LONGEST_STEP * ofRows.mean())
                .ifPresent(period -> warnings.add("`" + name + "` has a value only every " + axis.describe(period)
                        + ", and each is read as the count of all that time. If it covers less, give --period " + name
                        + "=LENGTH; if an empty cell means no cases, add --missing-is-zero " + name));
    }

    /** Returns the warnings that any table can get. */
    static List<String> warnings(RowTable rows) {
        List<String> warnings = new ArrayList<>(rows.table.header().warnings());
        warnings.addAll(RepeatedTimes.mixedMeasures(rows.roles));
        String unit = rows.roles.options.description().timeUnit();
        String name = rows.table.time().name();
        String counted = TimeColumns.unitIn(name);
        if (rows.roles.options.times().form().isEmpty()
                && rows.format.scale() == TimeFormat.Scale.NUMBERS
                && rows.format.unit().isEmpty()
                && !counted.isEmpty()
                && !counted.equals(unit)) {
            warnings.add("column " + Text.quote(name) + " is read as the model's time, in " + unit + "s; if it counts "
                    + counted + "s, add --time-as " + counted + "s");
        }
        for (Column column : rows.grouping()) {
            column.texts().stream()
                    .collect(Collectors.groupingBy(Text::fold, LinkedHashMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .filter(spellings -> spellings.size() > 1)
                    .limit(10)
                    .forEach(
                            spellings -> warnings.add(
                                    Text.quote(spellings) + " in " + Text.quote(column.name())
                                            + " differ only in letter case, accents or how those are composed, and are run as separate series; if they are one, spell them alike"));
        }
        for (int position : rows.roles.indices) warnOfLabels(rows, position, warnings);
        if (rows.roles.options.repeats().areStrata() && !rows.strata().totals.isEmpty())
            warnings.add("--sum leaves out the rows with " + String.join(" and with ", rows.strata().totals)
                    + ", which repeat the sum of the others; to use only those, choose them with --where");
        for (int j = 0; j < rows.roles.outputs.size(); j++) {
            String output = rows.roles.options.description().outputs().get(j);
            Field field = rows.roles.outputs.get(j);
            if (!field.isHere()
                    || rows.roles.options.description().isCount(j)
                    || !rows.roles.options.cells().limits().isEmpty()) continue;
            rows.table.column(field.column()).texts().stream()
                    .filter(text -> Numbers.isMissing(text)
                            && NumericColumns.isNotDetected(text)
                            && !rows.roles.options.cells().missing().contains(text))
                    .findFirst()
                    .ifPresent(mark -> warnings.add(Text.quote(mark) + " is taken as missing in `" + output
                            + "`. If it means not detected, give the limit of detection with --limit " + output
                            + "=LIMIT"));
        }
        return warnings;
    }

    private static void warnOfLabels(RowTable rows, int position, List<String> warnings) {
        Set<String> labels = rows.roles
                .fields()
                .map(field -> field.labels().get(position))
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        Column column = rows.table.column(position);
        List<String> others = column.texts().stream()
                .filter(text -> !labels.contains(rows.roles.options.labelOf(text)))
                .toList();
        if (rows.roles.measures.contains(position)) {
            labels.removeAll(
                    column.texts().stream().map(rows.roles.options::labelOf).toList());
            if (labels.isEmpty()) return;
            throw rows.table
                    .header()
                    .error("--select: no row has " + Text.quote(new TreeSet<>(labels)) + " in "
                            + Text.quote(column.name()) + ", which holds " + Text.quote(column.texts()));
        }
        if (others.size() == column.texts().size())
            throw rows.table.error(
                    column,
                    0,
                    "is not a label of the model, and neither is any later value of this column. The model's labels are "
                            + Text.quote(new TreeSet<>(labels)) + ". Map them with --label INDEX=LABEL:"
                            + column.text(0));
        if (!others.isEmpty())
            warnings.add(
                    "the rows with " + Text.quote(others) + " in " + Text.quote(column.name())
                            + " are left out, since the observer reads no such element; --label maps a label of the model to one of the table");
    }
}
