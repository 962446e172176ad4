package org.episcope.estimation.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.episcope.estimation.Check;
import org.episcope.estimation.Suspect;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * The rows, checks and warnings of one run. The run fills it in, a forecast may add to it, and after that it is only
 * read.
 */
public final class RunResult {
    /** A report lists no more parameters than this, so no more are kept. */
    private static final int MOST_PARAMETERS = 200;

    private final ResultColumns columns;
    private final TimeAxis axis;
    private final Map<String, Timetable> timetables;
    private final double[] parameters;
    private final boolean isSmoothed;
    private final List<Step> steps = new ArrayList<>();
    private final List<double[]> rows = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private final List<Check> checks = new ArrayList<>();
    private final List<Suspect> suspects = new ArrayList<>();
    private boolean hasLostIntervals;
    private List<EstimatedParameter> estimated = List.of();
    private OptionalDouble logLikelihood = OptionalDouble.empty();
    private int forecastRows;
    private int rowsBeforeStart;
    private @Nullable String failure;

    RunResult(RunOptions options, Observer observer, PreparedSeries series) {
        columns = ResultColumns.of(observer, options.forecastPeriods() > 0);
        axis = series.axis();
        timetables = series.timetables();
        parameters = observer.description().parameters().stream()
                .limit(MOST_PARAMETERS)
                .mapToDouble(observer::get)
                .toArray();
        isSmoothed = options.smooths();
        warnings.addAll(series.warnings());
    }

    /** Returns one row with a running observer's present estimates. */
    public static RunResult ofPresent(Observer observer, TimeAxis axis) {
        Step now = Step.blank(
                observer.time(), axis, observer.description().outputs().size());
        PreparedSeries series =
                new PreparedSeries(axis, now.time(), List.of(now), Map.of(), Map.of(), List.of(), null, List.of());
        RunResult result = new RunResult(new RunOptions(false, 0), observer, series);
        result.addRow(now, observer);
        UndefinedValues.blank(result);
        return result;
    }

    public ResultColumns columns() {
        return columns;
    }

    public Map<String, Timetable> timetables() {
        return timetables;
    }

    public TimeAxis axis() {
        return axis;
    }

    /** Returns the parameters' values in this run. */
    public double[] parameters() {
        return parameters.clone();
    }

    public boolean isSmoothed() {
        return isSmoothed;
    }

    /** Returns the step that gave each row. */
    public List<Step> steps() {
        return Collections.unmodifiableList(steps);
    }

    public List<double[]> rows() {
        return Collections.unmodifiableList(rows);
    }

    /** Returns a row's time as it is printed. */
    public String label(int row) {
        return axis.label(steps.get(row).at());
    }

    /** Returns how many rows at the end are the forecast. */
    public int forecastRows() {
        return forecastRows;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public List<String> notes() {
        return List.copyOf(notes);
    }

    public void note(String note) {
        notes.add(note);
    }

    public OptionalDouble logLikelihood() {
        return logLikelihood;
    }

    void logLikelihood(double value) {
        logLikelihood = OptionalDouble.of(value);
    }

    /** Returns the parameters whose uncertainty is included in the intervals. */
    public List<EstimatedParameter> estimated() {
        return estimated;
    }

    public void carried(List<EstimatedParameter> parameters) {
        estimated = parameters;
    }

    public List<Check> checks() {
        return List.copyOf(checks);
    }

    /** Returns why the run stopped early, if it did. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** Adds the observer's estimates after a step, and returns the row. */
    double[] addRow(Step step, Observer observer) {
        double[] row = columns.row(observer, step.values());
        steps.add(step);
        rows.add(row);
        return row;
    }

    /** Adds a row that lies before the initial estimate, and so has no estimates. */
    void addRowBeforeStart(Step step) {
        double[] row = new double[columns.names().size()];
        Arrays.fill(row, Double.NaN);
        steps.add(step);
        rows.add(row);
        rowsBeforeStart++;
    }

    /**
     * Returns the rows with each incomplete count replaced by the geometric mean of the limits of its expected final
     * value.
     */
    List<double[]> completeRows() {
        List<double[]> complete = new ArrayList<>(rows);
        for (int k = 0; k < rows.size(); k++) {
            Step step = steps.get(k);
            for (int output : step.censored().keySet()) {
                if (Double.isNaN(step.values()[output])) continue;
                complete.set(k, complete.get(k).clone());
                complete.get(k)[columns.output(output)] = Math.sqrt(step.ends(false)[output] * step.ends(true)[output]);
            }
        }
        return complete;
    }

    /** Returns the rows from the initial estimate on. */
    List<double[]> estimatedRows() {
        return rows.subList(rowsBeforeStart, rows.size());
    }

    /** Adds the observer's estimates after a step of the forecast, and returns the row for the caller to complete. */
    public double[] addForecastRow(Step step, Observer observer) {
        double[] row = addRow(step, observer);
        forecastRows++;
        return row;
    }

    /** Notes that later rows have no intervals, and that a warning says why. */
    void loseIntervals() {
        hasLostIntervals = true;
    }

    boolean hasLostIntervals() {
        return hasLostIntervals;
    }

    public List<Suspect> suspects() {
        return List.copyOf(suspects);
    }

    void addSuspect(Suspect suspect) {
        suspects.add(suspect);
    }

    void addCheck(Check check) {
        checks.add(check);
    }

    public void warn(String warning) {
        warnings.add(warning);
    }

    /** Records that the observer could not take a step. */
    public void stop(Step step, RuntimeException cause) {
        failure = "stopped at " + (axis.isDated() ? "" : "time ") + axis.label(step.at()) + ": " + cause.getMessage();
    }
}
