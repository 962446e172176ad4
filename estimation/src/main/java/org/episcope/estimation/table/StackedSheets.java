package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.text.Text;

/**
 * The tables of several sheets stacked into one. Columns are matched by name, and an extra column gives each row's
 * sheet.
 */
final class StackedSheets implements Sheet {
    /**
     * A line's number is its row number plus this constant for each earlier sheet. The constant is twice the most rows
     * that a sheet can have.
     */
    private static final long ROWS = 1 << 21;

    private final List<Header> parts;
    private final List<String> sheets;
    private final List<String> names = new ArrayList<>();

    /** For each sheet, the position of each of its columns in the stacked table. */
    private final List<int[]> positions = new ArrayList<>();

    private StackedSheets(List<Header> parts, List<String> sheets) {
        this.parts = parts;
        this.sheets = sheets;
        for (Header part : parts) {
            BitSet used = new BitSet();
            positions.add(
                    part.names().stream().mapToInt(name -> place(name, used)).toArray());
        }
        String own = "sheet";
        while (names.stream().map(Text::fold).anyMatch(own::equals)) own += "_";
        names.add(own);
    }

    private int place(String name, BitSet used) {
        int position = IntStream.range(0, names.size())
                .filter(i -> !used.get(i) && Text.fold(names.get(i)).equals(Text.fold(name)))
                .findFirst()
                .orElse(names.size());
        if (position == names.size()) names.add(name);
        used.set(position);
        return position;
    }

    /** Returns the header of the stacked table, given the header and the name of each sheet. */
    static Header header(List<Header> parts, List<String> sheets) {
        StackedSheets stack = new StackedSheets(parts, sheets);
        Header first = parts.get(0);
        List<Line> sample = IntStream.range(0, parts.size())
                .boxed()
                .flatMap(k -> parts.get(k).sample().stream().map(line -> stack.moved(k, line)))
                .toList();
        return new Header(first.source(), stack, first.line(), stack.names, sample, first.timesAcross(), List.of());
    }

    private Line moved(int part, Line line) {
        int[] own = positions.get(part);
        List<String> cells = new ArrayList<>(Collections.nCopies(names.size(), ""));
        for (int c = 0; c < own.length; c++) cells.set(own[c], line.cell(c));
        cells.set(names.size() - 1, sheets.get(part));
        if (line.width() > own.length) cells.addAll(line.cells().subList(own.length, line.width()));
        Set<Integer> merged = line.merged().stream()
                .filter(c -> c < own.length)
                .map(c -> own[c])
                .collect(Collectors.toSet());
        return new Line(part * ROWS + line.number(), cells, merged);
    }

    @Override
    public void read(Predicate<Line> reader) throws IOException {
        boolean[] goesOn = {true};
        for (int k = 0; k < parts.size() && goesOn[0]; k++) {
            int part = k;
            long header = parts.get(k).line();
            parts.get(k).sheet().read(line -> {
                if (line.width() == 0 || line.number() == header) return true;
                // Titles are passed on as comments, so that they are counted among what was skipped.
                goesOn[0] = reader.test(
                        line.number() < header
                                ? new Line(part * ROWS + line.number(), List.of("#"))
                                : moved(part, line));
                return goesOn[0];
            });
        }
    }

    @Override
    public char separator() {
        return 0;
    }

    @Override
    public String describe() {
        return "sheets " + Text.quote(sheets);
    }

    @Override
    public String lineName(long number) {
        return number % ROWS + " (sheet " + Text.quote(sheets.get((int) (number / ROWS))) + ")";
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (int k = 0; k < parts.size(); k++) {
            Set<Integer> own = Arrays.stream(positions.get(k)).boxed().collect(Collectors.toSet());
            List<String> absent = IntStream.range(0, names.size() - 1)
                    .filter(c -> !own.contains(c) && !names.get(c).isEmpty())
                    .mapToObj(names::get)
                    .toList();
            if (!absent.isEmpty() && !parts.get(k).timesAcross())
                warnings.add("sheet " + Text.quote(sheets.get(k)) + " has no column " + Text.quote(absent)
                        + ", so those cells are missing");
            warnings.addAll(parts.get(k).warnings());
        }
        return warnings;
    }
}
