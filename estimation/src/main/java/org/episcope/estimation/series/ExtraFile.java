package org.episcope.estimation.series;

import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.time.TimeFormat;

/**
 * A table beside the data, with what the user said of its own times. An empty text leaves that to be found, with the help of
 * what was said of the data's.
 */
public record ExtraFile(Source source, String timeColumns, String timeForm) {
    public ExtraFile(Source source) {
        this(source, "", "");
    }

    /** Returns how its times are read, given the scale of the data's. */
    TimeFormat format(TimeFormatDetector detector, ReadOptions options, TimeFormat.Scale ofData) {
        String unit = options.description().timeUnit();
        return timeForm.isEmpty()
                ? detector.beside(ofData, options.times().form(), unit)
                : detector.format(timeForm, unit);
    }
}
