package org.episcope.estimation.series;

import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;

/** Says which option would tell two rows of one time apart. */
final class RepeatedTimes {
    private static final Pattern PUBLICATION =
            Pattern.compile(".*(?:as.?of|issue|publi|release|version|vintage|report|updat|revis|snapshot).*");

    private RepeatedTimes() {}

    /** Returns the advice as a sentence that follows another; the columns of values and times are passed over. */
    static String remedy(Header header, int oneLine, int otherLine, Set<Integer> except) {
        Optional<String> differing = header.differingColumn(oneLine, otherLine, except);
        if (differing.isEmpty())
            return ". Remove one of the rows, or add a column that tells the series apart for --by or --where";
        String column = differing.get();
        if (column.isEmpty()) return ". The rows differ in a column without a name";
        boolean isDated = header.sampleOf(header.names().indexOf(column)).stream()
                .allMatch(cell -> !Numbers.isNumber(cell) && TimeCell.of(cell).isPresent());
        return ". The rows differ in " + Text.quote(column) + ": run each with --by " + quotedForShell(column)
                + ", or keep one with --where " + quotedForShell(column + "=VALUE")
                + (isDated || PUBLICATION.matcher(Text.fold(column)).matches()
                        ? ". If it says when each value was published, add --as-of " + quotedForShell(column)
                        : "");
    }

    private static String quotedForShell(String word) {
        return word.matches("[\\w=./-]+") ? word : '"' + word.replaceAll("\\p{Cntrl}", " ") + '"';
    }
}
