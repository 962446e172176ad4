package org.episcope.estimation.table;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/** Reads the output of a fit: a table with the columns {@code parameter} and {@code estimate}. */
public final class FittedValues {
    private FittedValues() {}

    /** Returns each name's estimate. */
    public static Map<String, Double> read(Source source) throws IOException {
        Header header = Header.find(source, List.of("parameter", "estimate"));
        int name = header.require("parameter", "");
        int estimate = header.require("estimate", "");
        Map<String, Double> values = new LinkedHashMap<>();
        header.sheet().read(line -> {
            if (line.number() <= header.line() || line.width() == 0 || line.isComment()) return true;
            String cell = line.cell(estimate);
            double value = Numbers.parse(cell, header.sheet().separator() != ',' && !cell.contains(".") ? ',' : '.');
            if (Double.isNaN(value))
                throw new DataException(source.name() + ":" + line.number() + ": column `estimate`: " + Text.quote(cell)
                        + " is not a number");
            values.put(line.cell(name), value);
            return true;
        });
        return values;
    }
}
