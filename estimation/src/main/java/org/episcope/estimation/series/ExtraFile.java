package org.episcope.estimation.series;

import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.time.TimeFormat;

/**
 * A table of {@code --join} or {@code --inputs}, with its own {@code --time} and {@code --time-as} options. If either
 * is empty it is detected, with the main table's option as a hint.
 */
public record ExtraFile(Source source, String timeColumns, String timeForm) {
    public ExtraFile(Source source) {
        this(source, "", "");
    }

    /** Returns the format of this table's times, given the time scale of the main table. */
    TimeFormat format(TimeFormatDetector detector, ReadOptions options, TimeFormat.Scale ofData) {
        String unit = options.description().timeUnit();
        return timeForm.isEmpty()
                ? detector.beside(ofData, options.times().form(), unit)
                : detector.format(timeForm, unit);
    }
}
