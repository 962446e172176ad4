package org.episcope.estimation.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;

/**
 * Where a file's table starts, and how its cells are split.
 *
 * @param line the header's line
 * @param sample the first rows below it
 * @param timesAcross whether the header's cells are mostly times
 * @param notes what the user should know of the rest of the file
 */
public record Header(
        Source source,
        Sheet sheet,
        long line,
        List<String> names,
        List<Line> sample,
        boolean timesAcross,
        List<String> notes) {
    /**
     * Finds the table in a source.
     *
     * @param wanted the names of the columns of times and values
     * @param others more words that the user expects, which can tell sheets and encodings apart
     */
    public static Header find(Source source, Collection<String> wanted, Collection<String> others) throws IOException {
        return new HeaderSearch(source, wanted, others).find();
    }

    static boolean isValue(String cell) {
        return Numbers.isNumber(cell) || TimeCell.of(cell).isPresent();
    }

    static String squeeze(String name) {
        return Text.fold(name).replace(" ", "").replace("_", "");
    }

    /** Returns the position of a column: by its exact name, or else whatever its letter case, accents, spaces and underscores. */
    public OptionalInt column(String name) {
        for (UnaryOperator<String> form : List.<UnaryOperator<String>>of(String::strip, Text::fold, Header::squeeze)) {
            String sought = form.apply(name);
            int[] found = IntStream.range(0, names.size())
                    .filter(i -> form.apply(names.get(i)).equals(sought))
                    .toArray();
            if (found.length > 1)
                throw error("columns " + (found[0] + 1) + " and " + (found[1] + 1) + " are both named "
                        + Text.quote(name) + "; rename one");
            if (found.length == 1) return OptionalInt.of(found[0]);
        }
        return OptionalInt.empty();
    }

    /** Returns the position of a column that must be there; {@code remedy} follows the message. */
    public int require(String name, String remedy) {
        return column(name)
                .orElseThrow(() -> error("there is no column " + Text.quote(name) + "; the columns are " + listNames()
                        + remedy + caveat()));
    }

    /** Lists the columns for a message. */
    public String listNames() {
        return Text.quote(names.stream().filter(name -> !name.isEmpty()).toList());
    }

    /** Returns the first cells of a column that are not empty. */
    public List<String> sampleOf(int column) {
        return sample.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty())
                .toList();
    }

    /** Returns an error at the header's line. */
    public DataException error(String message) {
        return new DataException(place(line) + ": " + message);
    }

    /** Returns what is worth telling the user about the encoding or the sheet. */
    public String describe() {
        return sheet.describe();
    }

    /**
     * Returns the name of a column, outside {@code except}, in which two lines differ. Columns of labels are preferred
     * to columns of values, and a row identifier is the last choice.
     */
    public Optional<String> differingColumn(long oneLine, long otherLine, Set<Integer> except) {
        List<Line> two = new ArrayList<>();
        try {
            sheet.read(
                    row -> ((row.number() != oneLine && row.number() != otherLine) || two.add(row)) && two.size() < 2);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return IntStream.range(0, two.size() < 2 ? 0 : names.size())
                .filter(i -> !except.contains(i)
                        && !names.get(i).isEmpty()
                        && !two.get(0).cell(i).equals(two.get(1).cell(i)))
                .boxed()
                .min(Comparator.comparing(this::namesEachRow)
                        .thenComparing(i -> isValue(two.get(0).cell(i))))
                .map(names::get);
    }

    /** Returns whether a column looks like an identifier: it comes first, and none of its cells recurs. */
    private boolean namesEachRow(int column) {
        return column == 0 && Set.copyOf(sampleOf(column)).size() == sample.size();
    }

    /** Returns a line's number as messages show it, which includes the sheet if sheets are stacked. */
    public String lineName(long number) {
        return sheet.lineName(number);
    }

    /** Returns the file and a line of it, for a message; the file alone for line 0. */
    public String place(long number) {
        return source.name() + (number == 0 ? "" : ":" + lineName(number));
    }

    /** Returns the warnings about how the file was read. */
    public List<String> warnings() {
        return Stream.concat(notes.stream(), sheet.warnings().stream()).toList();
    }

    /**
     * Returns a sentence to append to an error about a name that was not found, such as a hint on the encoding. It may
     * be empty.
     */
    String caveat() {
        return sheet.caveat().isEmpty() ? "" : ". Also, " + sheet.caveat();
    }

    /** Returns whether the table has times: across its header, as dates, or in a column that is named as a time. */
    public boolean hasTimes() {
        return timesAcross
                || IntStream.range(0, names.size())
                        .anyMatch(i -> !sampleOf(i).isEmpty()
                                && sampleOf(i).stream()
                                        .allMatch(cell -> TimeCell.of(cell)
                                                .filter(time ->
                                                        time.year() > 0 || TimeColumns.isNamedAsTime(names.get(i)))
                                                .isPresent()));
    }

    /** Returns whether a column of times has a repeated value among the first rows, as a line list does. */
    public boolean repeatsTimes() {
        return IntStream.range(0, names.size())
                .filter(i -> sampleOf(i).stream()
                        .allMatch(cell ->
                                isValue(cell) && (!Numbers.isNumber(cell) || TimeColumns.isNamedAsTime(names.get(i)))))
                .mapToObj(this::sampleOf)
                .anyMatch(cells -> Set.copyOf(cells).size() < cells.size());
    }

    /**
     * Returns the column in which to look for a row's label, in a table with times across the header. That is the
     * column which holds the label in the sample, or else the only column of labels if there are several rows.
     */
    public OptionalInt labelColumn(String label) {
        int[] labels = IntStream.range(0, names.size())
                .filter(i -> TimeCell.of(names.get(i)).isEmpty())
                .toArray();
        OptionalInt holding = Arrays.stream(labels)
                .filter(i -> sampleOf(i).stream().map(Text::fold).anyMatch(Text.fold(label)::equals))
                .findFirst();
        return holding.isPresent() || sample.size() < 2 || labels.length != 1 ? holding : OptionalInt.of(labels[0]);
    }
}
