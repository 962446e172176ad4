package org.episcope.estimation;

import java.util.List;
import org.episcope.estimation.forecast.Vintages;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.text.Decimals;
import org.jspecify.annotations.Nullable;

/** A table that has been read, as one or more series in a fixed order. Several threads may take series from it. */
public final class DataSet {
    final SeriesTable table;

    private @Nullable Vintages vintages;

    DataSet(SeriesTable table) {
        this.table = table;
    }

    /** Returns the number of series. */
    public int size() {
        return table.size();
    }

    /** Returns the names of the columns that tell the series apart; none for a single series. */
    public List<String> groupColumns() {
        return table.groupColumns();
    }

    /** Returns a series' values in those columns. */
    public List<String> group(int series) {
        return table.group(series);
    }

    /**
     * Returns a series.
     *
     * @throws DataException if its rows cannot be used; the other series still can
     */
    public Series series(int series) {
        return new Series(table.series(series));
    }

    /** Returns the times in the column of {@link DataReader#asOf}, in order, as ISO dates or numbers; none without it. */
    public List<String> publications() {
        return table.publications();
    }

    /**
     * Returns the table as it was known at one of its {@link #publications}, without reading it again. The series keep
     * their positions and their origin of time, and {@link #series} refuses one that had no row yet.
     */
    public DataSet asOf(int publication) {
        return new DataSet(table.asOf(publication));
    }

    /**
     * Returns a series as {@link #series} does, for a forecast. With {@link DataReader#asOf}, its latest two counts are scaled by
     * how such counts have been revised so far, and it runs to the latest time of all the series.
     */
    public Series seriesToForecast(int series) {
        if (!table.isRevised()) return series(series);
        int last = table.publications().size() - 1;
        Vintages learnt;
        synchronized (this) {
            if (vintages == null) vintages = new Vintages(table, last);
            learnt = vintages;
        }
        PreparedSeries scaled = learnt.series(last, series);
        for (int j = 0; j < table.description().outputs().size(); j++) {
            double factor = learnt.factor(last, series, j);
            if (Math.abs(factor - 1) >= 0.1)
                scaled = scaled.warning(
                        "the latest `" + table.description().outputs().get(j) + "` is taken as "
                                + Decimals.text(Decimals.round(factor, 3))
                                + " times what was published, since such counts have been revised so");
        }
        return new Series(scaled);
    }

    /** Returns one line that says what was understood. */
    public String summary() {
        return table.summary().line();
    }

    /** Returns warnings about how the table as a whole was read. */
    public List<String> warnings() {
        return table.summary().warnings();
    }
}
