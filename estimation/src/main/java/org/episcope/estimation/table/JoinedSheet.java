package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Text;

/**
 * A sheet joined to a second table that has no times, such as a table of populations. Rows are matched on the columns
 * that the two have in common.
 */
public final class JoinedSheet implements Sheet {
    private final Header main;
    private final List<Integer> keys = new ArrayList<>();
    private final Map<List<String>, List<String>> added = new HashMap<>();
    private final List<String> names;

    private JoinedSheet(Header main, Header other) throws IOException {
        this.main = main;
        List<Integer> shared = new ArrayList<>();
        List<Integer> own = new ArrayList<>();
        for (int k = 0; k < other.names().size(); k++) {
            if (other.names().get(k).isEmpty()) continue;
            OptionalInt same = main.column(other.names().get(k));
            same.ifPresent(keys::add);
            (same.isPresent() ? shared : own).add(k);
        }
        names = Stream.concat(main.names().stream(), own.stream().map(other.names()::get))
                .toList();
        other.sheet().read(line -> {
            if (line.number() <= other.line()
                    || line.width() < Math.min(2, other.names().size())
                    || line.isComment()) return true;
            List<String> cells = own.stream().map(line::cell).toList();
            List<String> earlier = added.put(key(line, shared), cells);
            if (earlier == null || earlier.equals(cells)) return true;
            throw new DataException(other.place(line.number()) + ": "
                    + (shared.isEmpty()
                            ? "--join: this table shares no column with "
                                    + main.source().name() + ", whose columns are " + main.listNames()
                                    + "; give the column that names the series the same name in both"
                            : "--join: an earlier row has "
                                    + Text.quote(shared.stream().map(line::cell).toList())
                                    + " too, so it is not clear which to use"));
        });
        boolean[] matches = {false};
        main.sheet().read(line -> {
            matches[0] = line.number() > main.line() && added.containsKey(key(line, keys));
            return !matches[0];
        });
        if (!matches[0])
            throw other.error(
                    "--join: no row agrees with one of " + main.source().name() + " in "
                            + Text.quote(shared.stream().map(other.names()::get).toList()));
    }

    /** Returns a table's header with the other one's columns after its own. */
    public static Header of(Header main, Header other) throws IOException {
        JoinedSheet sheet = new JoinedSheet(main, other);
        return new Header(
                main.source(),
                sheet,
                main.line(),
                sheet.names,
                main.sample().stream().map(sheet::extended).toList(),
                main.timesAcross(),
                main.notes());
    }

    /** Returns a line's join key. Leading zeros of a numeric code are ignored, because spreadsheets drop them. */
    private static List<String> key(Line line, List<Integer> columns) {
        return columns.stream()
                .map(column -> Elements.key(line.cell(column)).replaceFirst("^0+(?=\\d+$)", ""))
                .toList();
    }

    private Line extended(Line line) {
        int width = main.names().size();
        List<String> more = line.number() > main.line() && line.width() > 0 && !line.isComment()
                ? added.get(key(line, keys))
                : null;
        if (line.width() == 0 || (more == null && line.cells().size() < width)) return line;
        List<String> cells = new ArrayList<>();
        for (int k = 0; k < names.size(); k++)
            cells.add(
                    k < width
                            ? line.cell(k)
                            : line.cells().equals(main.names())
                                    ? names.get(k)
                                    : more == null ? "" : more.get(k - width));
        cells.addAll(line.cells()
                .subList(Math.min(width, line.cells().size()), line.cells().size()));
        return new Line(line.number(), cells, line.merged());
    }

    @Override
    public void read(Predicate<Line> reader) throws IOException {
        main.sheet().read(line -> reader.test(extended(line)));
    }

    @Override
    public char separator() {
        return main.sheet().separator();
    }

    @Override
    public String describe() {
        return main.sheet().describe();
    }

    @Override
    public String lineName(long number) {
        return main.sheet().lineName(number);
    }

    @Override
    public List<String> warnings() {
        return main.sheet().warnings();
    }

    @Override
    public String caveat() {
        return main.sheet().caveat();
    }
}
