package org.episcope.estimation.table;

import java.io.IOException;
import java.time.LocalDate;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;
import org.episcope.estimation.time.TimeFormat;

/** Reads the output of a fit: a table with the columns {@code parameter} and {@code estimate}. */
public final class FittedValues {
    private FittedValues() {}

    /** Returns each name's estimate: a number as Java writes it, or an ISO date. */
    public static Map<String, String> read(Source source) throws IOException {
        Header header = Header.find(source, List.of("parameter", "estimate"), List.of());
        int name = header.require("parameter", "");
        int estimate = header.require("estimate", "");
        Map<String, String> values = new LinkedHashMap<>();
        header.sheet().read(line -> {
            if (line.number() <= header.line() || line.width() == 0 || line.isComment()) return true;
            String cell = line.cell(estimate);
            double value = Numbers.parse(cell, header.sheet().separator() != ',' && !cell.contains(".") ? ',' : '.');
            boolean isDate = Double.isNaN(value) && TimeCell.of(cell).filter(time -> time.form() == TimeCell.Form.DATE).isPresent();
 double day = isDate ? TimeFormat.dates("").value().applyAsDouble(cell) : Double.NaN;
 if (Double.isNaN(value) && Double.isNaN(day))
                throw new DataException(source.name() + ":" + line.number() + ": column `estimate`: " + Text.quote(cell)
                        + " is not a number or a date such as 2020-03-23");
            values.put(line.cell(name), isDate ? LocalDate.ofEpochDay((long) Math.floor(day)).toString() : Double.toString(value));
            return true;
        });
        return values;
    }
}
