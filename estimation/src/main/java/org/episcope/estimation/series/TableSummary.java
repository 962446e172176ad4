package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeFormat;

/** Tells the user how a table was read, and where that may be wrong. */
public final class TableSummary {
    private final ColumnRoles roles;
    private final ReadOptions options;
    private final Table table;
    private final NumericColumns cells;
    private final TimeFormat format;
    private final int groups;
    private final String period;

    /** Takes the number of series, or 0 if the table is not split; and the period in words, or nothing if it is unknown. */
    TableSummary(ColumnRoles roles, Table table, NumericColumns cells, TimeFormat format, int groups, String period) {
        this.roles = roles;
        options = roles.options;
        this.table = table;
        this.cells = cells;
        this.format = format;
        this.groups = groups;
        this.period = period;
    }

    /** Returns one line that says what was understood. */
    public String line() {
        List<String> parts = new ArrayList<>();
        parts.add(Text.count(table.size(), "row") + (groups == 0 ? "" : " in " + groups + " series"));
        parts.add("time "
                + (table.header().timesAcross()
                        ? "across the header"
                        : "from " + Text.quote(table.time().name())) + " as " + format.name());
        if (!period.isEmpty()) parts.add("period " + period);
        roles.parameters.forEach((name, position) -> parts.add(
                "`" + name + "` from " + Text.quote(table.column(position).name())));
        for (String input : options.description().inputs()) {
            if (!roles.inputs.containsKey(input))
                parts.add("no column for input `" + input + "`, so its expression serves");
        }
        if (cells.decimal == ',') parts.add("decimal comma");
        if (!table.header().describe().isEmpty()) parts.add(table.header().describe());
        if (!cells.missingMarks().isEmpty()) parts.add(Text.quote(cells.missingMarks()) + " taken as missing");
        if (!table.skipped().isEmpty()) parts.add("skipped " + Text.list(table.skipped(), 8));
        return table.header().source().name() + ": " + String.join("; ", parts);
    }

    /** Returns warnings about how the table as a whole was read. */
    public List<String> warnings() {
        String unit = options.description().timeUnit();
        String name = table.time().name();
        String counted = TimeColumns.unitIn(name);
        if (options.timeAs().isEmpty()
                && format.scale() == TimeFormat.Scale.NUMBERS
                && format.unit().isEmpty()
                && !counted.isEmpty()
                && !counted.equals(unit)) {
            return List.of("column " + Text.quote(name) + " is read as the model's time, in " + unit
                    + "s; if it counts " + counted + "s, add --time-as " + counted + "s");
        }
        boolean soundsLikeStart = Text.fold(name).matches(".*(start|begin|commenc|inicio|debut|_ini).*");
        if (soundsLikeStart
                && !options.timeStartsPeriod()
                && format.named() == null
                && IntStream.range(0, roles.outputs.size()).anyMatch(options.description()::isCount)) {
            return List.of("each time in " + Text.quote(name)
                    + " is read as the end of its period; if it is the start, add --time-starts-period");
        }
        return List.of();
    }
}
