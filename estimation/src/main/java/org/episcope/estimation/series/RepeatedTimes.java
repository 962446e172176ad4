package org.episcope.estimation.series;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;
import org.episcope.runtime.Description;

/**
 * Suggests the option that would resolve several rows with the same time, such as {@code --by}, {@code --as-of} or
 * {@code --sum}.
 */
final class RepeatedTimes {
    private static final Pattern PUBLICATION =
            Pattern.compile(".*(?:as.?of|issue|publi|release|version|vintage|report|updat|revis|snapshot).*");

    private static final Pattern MEASURE =
            Pattern.compile(".*(?:measure|metric|indicator|variable|target|signal|outcome|statistic).*");

    private RepeatedTimes() {}

    /**
     * Returns the advice for two conflicting lines. It begins with a full stop, so that it can be appended to an error
     * message.
     */
    static String remedy(ColumnRoles roles, int oneLine, int otherLine) {
        Header header = roles.header;
        Description description = roles.options.description();
        boolean hasCounts = !roles.outputs.isEmpty()
                && roles.options.readsCounts()
                && !roles.options.repeats().areStrata();
        boolean hasLevels = IntStream.range(0, roles.outputs.size()).anyMatch(j -> !description.isCount(j))
                && !roles.options.repeats().areReplicates();
        Set<Integer> except = new HashSet<>(roles.valueColumns());
        if (header.differingColumn(oneLine, otherLine, except)
                .filter(name -> header.column(name).stream().anyMatch(roles.unused()::contains))
                .isEmpty()) roles.parameters.values().forEach(field -> except.add(field.column()));
        Optional<String> differing = header.differingColumn(oneLine, otherLine, except);
        if (differing.isEmpty())
            return ". Remove one of the rows, or add a column that tells the series apart for --by or --where"
                    + (hasCounts ? ". If each row holds a part of the count, add them up with --sum" : "");
        String column = differing.get();
        if (column.isEmpty()) return ". The rows differ in a column without a name";
        boolean isDated = header.sampleOf(header.names().indexOf(column)).stream()
                .allMatch(cell -> !Numbers.isNumber(cell) && TimeCell.of(cell).isPresent());
        String advice = ". The rows differ in " + Text.quote(column) + ": run each with --by " + quotedForShell(column)
                + ", or keep one with --where " + quotedForShell(column + "=VALUE");
        if (isDated || PUBLICATION.matcher(Text.fold(column)).matches())
            return advice + ". If it says when each value was published, add --as-of " + quotedForShell(column);
        if (MEASURE.matcher(Text.fold(column)).matches())
            return advice + ". If it says what each row measures, give each output its rows with --select "
                    + quotedForShell("NAME=" + column + ":VALUE");
        return advice
                + (hasCounts ? ". If they are parts of one count, add them up with --sum" : "")
                + (hasLevels ? ". If they are measurements of the same level, pool them with --replicates" : "");
    }

    /** Warns of a column that seems to say what each row measures, where rows of several measures would make one series. */
    static List<String> mixedMeasures(ColumnRoles roles) {
        Header header = roles.header;
        return roles.unused().stream()
                .filter(i -> !roles.isFiltered(i)
                        && MEASURE.matcher(Text.fold(header.names().get(i))).matches()
                        && !roles.options.rows().areCases())
                .filter(i -> header.sampleOf(i).stream()
                                .filter(cell -> !Numbers.isMissing(cell)
                                        && TimeCell.of(cell).isEmpty()
                                        && !Numbers.isNumber(cell))
                                .distinct()
                                .count()
                        > 1)
                .map(header.names()::get)
                .map(column -> "the rows differ in " + Text.quote(column)
                        + ", but are read as one series. If it says what each row measures, give each output its rows with --select "
                        + quotedForShell("NAME=" + column + ":VALUE"))
                .toList();
    }

    private static String quotedForShell(String word) {
        return word.matches("[\\w=./-]+") ? word : '"' + word.replaceAll("\\p{Cntrl}", " ") + '"';
    }
}
