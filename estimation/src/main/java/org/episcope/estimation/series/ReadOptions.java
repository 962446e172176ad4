package org.episcope.estimation.series;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.episcope.runtime.Description;

/**
 * How to read a table. A text that the user did not give is empty.
 *
 * @param description the observer that will take the series
 * @param columns the column that the user named for an output, an input or a parameter
 * @param where for a column, the values of the rows to keep, both as given and folded
 * @param by the columns that tell series apart
 * @param cumulative the counts that are running totals
 * @param sincePrevious the counts that cover all the time since their previous value
 * @param setElsewhere the parameters that are not read from a column of their name
 * @param time the time columns, with commas between them
 * @param timeAs the format of the times
 * @param start when the first guess holds
 * @param period the reporting period
 * @param decimal the decimal mark, or 0 to detect it
 * @param eachColumn whether each column of numbers is a series
 * @param timeStartsPeriod whether a row's time is the first day of its period
 */
public record ReadOptions(
        Description description,
        Map<String, String> columns,
        Map<String, Set<String>> where,
        List<String> by,
        SortedSet<String> cumulative,
        SortedSet<String> sincePrevious,
        Set<String> setElsewhere,
        String time,
        String timeAs,
        String start,
        String period,
        char decimal,
        boolean eachColumn,
        boolean timeStartsPeriod) {
    /** Copies the collections in their order, on which messages and state files depend. */
    public ReadOptions {
        columns = Map.copyOf(columns);
        Map<String, Set<String>> conditions = new LinkedHashMap<>();
        where.forEach((column, values) -> conditions.put(column, Set.copyOf(values)));
        where = Collections.unmodifiableMap(conditions);
        by = List.copyOf(by);
        cumulative = Collections.unmodifiableSortedSet(new TreeSet<>(cumulative));
        sincePrevious = Collections.unmodifiableSortedSet(new TreeSet<>(sincePrevious));
        setElsewhere = Set.copyOf(setElsewhere);
    }
}
