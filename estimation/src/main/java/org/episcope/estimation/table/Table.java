package org.episcope.estimation.table;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * The rows and columns of a file that a run needs, in the file's order. A wide table is reshaped to one row for each
 * value.
 */
public final class Table {
    private final Header header;
    private final Column time;
    private final Column series = new Column("series");
    private final Map<Integer, Column> columns = new LinkedHashMap<>();
    private final Ints lines = new Ints();

    /** The position under which {@link #column} gives the cells of a table whose values run across. */
    public static final int ACROSS = -1;

    final Set<String> allTimes = new HashSet<>();
    final List<Integer> valued = new ArrayList<>();
    final List<String> skipped = new ArrayList<>();

    Table(Header header, String timeName, Collection<Integer> kept) {
        this.header = header;
        time = new Column(timeName);
        for (int position : kept)
            columns.put(
                    position,
                    new Column(position == ACROSS ? "" : header.names().get(position)));
    }

    /** Adds a row; {@code across} is the position of its value if values run across. */
    void add(Line line, String when, int across) {
        lines.add((int) line.number());
        time.add(when);
        if (across >= 0) series.add(header.names().get(across));
        for (Map.Entry<Integer, Column> entry : columns.entrySet())
            entry.getValue().add(line.cell(entry.getKey() == ACROSS ? across : entry.getKey()));
    }

    public Header header() {
        return header;
    }

    public int size() {
        return lines.size();
    }

    public int line(int row) {
        return lines.get(row);
    }

    /** Returns whether a row has nothing but marks for a missing value in the columns of values. */
    public boolean isEmpty(int row) {
        return valued.stream()
                .allMatch(position -> Numbers.isMissing(column(position).text(row)));
    }

    public Column time() {
        return time;
    }

    /** Returns every time in the file, those of rows that were filtered out included. */
    public Set<String> allTimes() {
        return allTimes;
    }

    /** Returns, for a wide table, the name of the column that each row's value came from. */
    public Column series() {
        return series;
    }

    /** Returns descriptions of what was skipped, such as "2 comments". */
    public List<String> skipped() {
        return skipped;
    }

    /** Returns a column by its position in the file. */
    public Column column(int position) {
        return Objects.requireNonNull(columns.get(position));
    }

    /** Returns an error that names a cell's file, line, column and text. */
    public DataException error(Column column, int row, String problem) {
        String name = column.name().isEmpty() && !series.texts().isEmpty() ? series.text(row) : column.name();
        return new DataException(header.place(line(row)) + ": column " + Text.quote(name) + ": "
                + Text.quote(column.text(row)) + " " + problem);
    }
}
