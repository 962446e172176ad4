package org.episcope.estimation;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.episcope.estimation.forecast.Vintages;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesTable;
import org.jspecify.annotations.Nullable;

/** A table that has been read, as one or more series in a fixed order. Several threads may take series from it. */
public final class DataSet implements Iterable<Series> {
    final SeriesTable table;

    /** The same table, read once more for each model of a {@link Job} after the first. */
    List<DataSet> ofOtherModels = List.of();

    private @Nullable Vintages vintages;

    DataSet(SeriesTable table) {
        this.table = table;
    }

    DataSet ofModel(int model) {
        return model == 0 ? this : ofOtherModels.get(model - 1);
    }

    /**
     * Iterates over the series in order. {@code next()} throws {@link DataException} for a series whose rows cannot be
     * used, and iteration can continue with the following series.
     */
    @Override
    public Iterator<Series> iterator() {
        Iterator<Integer> positions = IntStream.range(0, size()).iterator();
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return positions.hasNext();
            }

            @Override
            public Series next() {
                return series(positions.next());
            }
        };
    }

    @Override
    public String toString() {
        return summary();
    }

    /** Returns the number of series. */
    public int size() {
        return table.size();
    }

    /** Returns the names of the columns that identify a series. The list is empty for a table of a single series. */
    public List<String> groupColumns() {
        return table.groupColumns();
    }

    /** Returns the values of the {@link #groupColumns} that identify a series. */
    public List<String> group(int series) {
        return table.group(series);
    }

    /**
     * Returns a series.
     *
     * @throws DataException if its rows cannot be used; the other series still can
     */
    public Series series(int series) {
        return new Series(table.series(series), group(series));
    }

    /**
     * Returns the distinct publication times in the column of {@link DataReader#asOf}, in order, as ISO dates or
     * numbers. The list is empty if no such column was named.
     */
    public List<String> publications() {
        return table.publications();
    }

    /**
     * Returns the table as it was known at one of its {@link #publications}, without reading the file again. The series
     * keep their positions and their time origin, and {@link #series} throws for one that had no rows yet.
     */
    public DataSet asOf(int publication) {
        return new DataSet(table.asOf(publication));
    }

    /**
     * Returns a series as {@link #series} does, but corrected for reporting delay if the table was read with
     * {@link DataReader#asOf}. Each count that is still incomplete becomes an interval-censored value for a filter. The
     * interval is the likely range of the final count, estimated from how earlier counts were revised.
     */
    public Series correctedSeries(int series) {
        return table.isRevised()
                ? new Series(vintages().corrected(table.publications().size() - 1, series), group(series))
                : series(series);
    }

    /**
     * Returns a {@link #correctedSeries} to forecast from. With {@link DataReader#asOf}, the series is extended with
     * empty rows to the latest time of any series, unless it stopped reporting long before.
     */
    public Series seriesToForecast(int series) {
        return table.isRevised()
                ? new Series(vintages().series(table.publications().size() - 1, series), group(series))
                : series(series);
    }

    /** Returns the date from which the latest forecast would start, if the table has dates. */
    public Optional<LocalDate> lastDate() {
        return IntStream.range(0, size())
                .mapToObj(series -> {
                    try {
                        PreparedSeries rows = seriesToForecast(series).prepared;
                        return rows.axis().isDated()
                                ? rows.axis()
                                        .label(rows.steps()
                                                .get(rows.steps().size() - 1)
                                                .at())
                                : "";
                    } catch (DataException unusable) {
                        return "";
                    }
                })
                .filter(label -> label.length() >= 10)
                .map(label -> LocalDate.parse(label.substring(0, 10)))
                .max(Comparator.naturalOrder());
    }

    private synchronized Vintages vintages() {
        if (vintages == null)
            vintages = new Vintages(table, table.publications().size() - 1);
        return vintages;
    }

    /** Returns one line that describes how the table was interpreted. */
    public String summary() {
        return table.summary().line();
    }

    /** Returns warnings about how the table as a whole was read. */
    public List<String> warnings() {
        return table.summary().warnings();
    }
}
