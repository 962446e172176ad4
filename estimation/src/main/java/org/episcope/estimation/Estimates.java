package org.episcope.estimation;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.episcope.estimation.run.ResultCsv;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.text.Text;

/** The result of a run: a row for each row of the series and of the forecast, with the columns that the command prints. */
public final class Estimates {
    final RunResult result;
    private final List<String> columns;

    Estimates(RunResult result) {
        this.result = result;
        columns = result.columns().names();
    }

    /** Returns the names of the columns after {@code time}. */
    public List<String> columns() {
        return columns;
    }

    /** Returns the number of rows, those of the forecast included. */
    public int size() {
        return result.rows().size();
    }

    /** Returns how many rows at the end are the forecast. */
    public int forecastRows() {
        return result.forecastRows();
    }

    /** Returns a row's {@code t}. */
    public double time(int row) {
        return result.steps().get(row).time();
    }

    /** Returns a row's time as it is printed: an ISO date, or {@code t}. */
    public String label(int row) {
        return result.label(row);
    }

    /** Returns a column's values; NaN where a value is missing or undefined. */
    public double[] column(String name) {
        int index = columns.indexOf(name);
        if (index < 0)
            throw new IllegalArgumentException("there is no column `" + name + "`; there are " + Text.quote(columns));
        return result.rows().stream().mapToDouble(row -> row[index]).toArray();
    }

    /**
     * Returns the one-step-ahead prediction check of each output. The list is empty unless the observer is a filter.
     */
    public List<Check> checks() {
        return result.checks();
    }

    /**
     * Returns the log-likelihood, if the observer is a filter and processed every row. If parameters were sampled, this
     * is the log-likelihood at their posterior medians.
     */
    public OptionalDouble logLikelihood() {
        return result.logLikelihood();
    }

    /**
     * Returns the values that a filter flagged as outliers or sudden changes, by output and then by row. The warnings
     * name them too.
     */
    public List<Suspect> suspects() {
        return result.suspects();
    }

    /** Returns the warnings about these estimates. */
    public List<String> warnings() {
        return result.warnings();
    }

    /** Returns further facts about the run, which are not warnings. */
    public List<String> notes() {
        return result.notes();
    }

    /** Returns why the run stopped early, if it did. The rows before that are kept. */
    public Optional<String> failure() {
        return result.failure();
    }

    /** Returns the CSV header line, which begins with the given columns that identify a series. */
    public String csvHeader(List<String> groupColumns) {
        return ResultCsv.header(result, groupColumns);
    }

    /**
     * Returns the rows as CSV, each beginning with the given cells that identify the series. Guaranteed bounds are
     * rounded outwards.
     */
    public String csvRows(List<String> group) {
        return ResultCsv.rows(result, group);
    }

    /** Returns the latest estimates and any forecast, in a few lines for a person to read. */
    public String summary() {
        return Summaries.of(result);
    }

    @Override
    public String toString() {
        return summary();
    }
}
