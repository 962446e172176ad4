package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeFormat;

/** The tables of {@code --join} that have times. One that has the columns of {@code --by} gives each series its own rows. */
final class JoinedTables {
    final List<RowTable> tables = new ArrayList<>();

    /** The outputs, inputs and parameters that the joined tables supply. */
    final Set<String> given = new HashSet<>();

    private final Map<ColumnRoles, ExtraFile> files = new LinkedHashMap<>();
    private final List<SeriesFinder> finders = new ArrayList<>();

    void add(ReadOptions options, Header header, ExtraFile file) {
        ColumnRoles roles = ColumnRoles.ofExtra(options, header, ColumnRoles.Purpose.JOIN, file.timeColumns());
        for (String name : roles.given()) {
            if (!given.add(name)) throw header.error("`" + name + "` is in an earlier table of --join too");
        }
        files.put(roles, file);
    }

    /** Reads the rows of the joined tables, whose times must be comparable with those of the main table. */
    void load(RowTable data) throws IOException {
        boolean isDated = data.format.scale() != TimeFormat.Scale.NUMBERS;
        for (Map.Entry<ColumnRoles, ExtraFile> file : files.entrySet()) {
            RowTable table = new RowTable(
                    file.getKey(),
                    detector -> file.getValue().format(detector, data.roles.options, data.format.scale()));
            if (isDated
                    ? table.format.scale() == TimeFormat.Scale.NUMBERS
                    : table.format.scale() != TimeFormat.Scale.NUMBERS
                            || !table.format.unit().equals(data.format.unit()))
                throw table.table
                        .header()
                        .error("--join: these times are " + table.format.name() + ", but those of the data are "
                                + data.format.name() + "; say how to read them with --time-as "
                                + table.table.header().source().name() + "=FORM");
            tables.add(table);
            finders.add(new SeriesFinder(table));
        }
    }

    /** Returns the table that gives an output. */
    RowTable owner(int output, RowTable data) {
        return tables.stream()
                .filter(table -> table.roles.outputs.get(output).isHere())
                .findFirst()
                .orElse(data);
    }

    /**
     * Adds the joined columns to the rows of one series. The map {@code group} has the series' value in each
     * {@code --by} column.
     */
    SeriesRows addTo(SeriesRows rows, Map<String, String> group, double published) {
        SeriesRows all = rows;
        for (int k = 0; k < tables.size(); k++) {
            OptionalInt series = finders.get(k).find(group);
            if (series.isEmpty())
                throw tables.get(k).table.header().error("--join: there are no rows for " + Text.quote(group.values()));
            all = all.joinedWith(tables.get(k).rows(series.getAsInt(), published));
        }
        return all;
    }
}
