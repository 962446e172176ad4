package org.episcope.estimation.series;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.jspecify.annotations.Nullable;

/**
 * When each row of a table was published, according to the {@code --as-of} column. Without that column, every row
 * counts as known from the beginning.
 */
final class Publications {
    private final @Nullable Column column;
    private final double[] byCode;
    private final TreeMap<Double, String> labels = new TreeMap<>();

    /**
     * Reads the column of publication times. The user's {@code --time-as}, given as {@code form}, is used if the
     * column's own format is ambiguous.
     */
    Publications(Table table, OptionalInt position, String form, char decimal) {
        column = position.isEmpty() ? null : table.column(position.getAsInt());
        if (column == null) {
            byCode = new double[0];
            return;
        }
        List<String> texts = column.texts();
        for (int code = 0; code < texts.size(); code++) {
            if (!TimeFormatDetector.recogniser(form).test(texts.get(code)))
                throw table.error(column, column.firstRow(code), "is not a time, and --as-of needs one in every row");
        }
        TimeFormat format = new TimeFormatDetector(table, column, texts, decimal).ownOrElse(form, "day");
        byCode = texts.stream().mapToDouble(format.value()).toArray();
        TimeAxis axis = TimeAxis.of(
                format, "day", format.scale() == TimeFormat.Scale.NUMBERS ? null : LocalDate.EPOCH, new Period(1, 0));
        for (int code = 0; code < byCode.length; code++)
            labels.put(byCode[code], axis.isDated() ? axis.label(byCode[code]) : texts.get(code));
    }

    /** Returns a row's time of publication. */
    double of(int row) {
        return column == null ? Double.NEGATIVE_INFINITY : byCode[column.code(row)];
    }

    /** Returns the rows, among those given, that had been published by {@code time}. */
    int[] knownAt(int[] rows, double time) {
        return column == null
                ? rows
                : Arrays.stream(rows).filter(row -> of(row) <= time).toArray();
    }

    /** Returns the publications up to a time, in order, as they are printed. */
    List<String> upTo(double time) {
        return List.copyOf(labels.headMap(time, true).values());
    }

    /** Returns the time of a publication by its position. */
    double time(int publication) {
        return List.copyOf(labels.keySet()).get(publication);
    }
}
