package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;

/**
 * Warns of reported values whose denominator, such as the number of people tested, is blank. A blank input is filled in
 * from neighbouring rows, which is a poor estimate of a denominator.
 */
final class Denominators {
    private Denominators() {}

    static List<String> warnings(SeriesRows rows, Description description, Header header) {
        List<String> warnings = new ArrayList<>();
        for (int i = 0; i < rows.inputs().size(); i++) {
            double[] input = rows.inputs().get(i);
            if (input.length == 0 || description.inputKind(i) == InputKind.COUNTED) continue;
            for (int j = 0; j < rows.outputs().size(); j++) {
                List<String> lines = Arrays.stream(
                                withoutDenominator(rows.outputs().get(j), input))
                        .map(row -> rows.lines()[row])
                        .filter(line -> line > 0)
                        .mapToObj(header::lineName)
                        .toList();
                if (lines.isEmpty()) continue;
                String output = description.outputs().get(j);
                warnings.add("`" + description.inputs().get(i) + "` is blank beside `" + output + "` on line"
                        + (lines.size() > 1 ? "s " : " ") + Text.list(lines, 20) + " of "
                        + header.source().name()
                        + ", and is taken from other rows. If it is the number tested, fill it in or blank `" + output
                        + "` too");
            }
        }
        return warnings;
    }

    /**
     * Returns the rows that have the output but not the input, provided that the input looks like a denominator. It
     * does if at least half of the rows with the output have it, and it is always a whole number no smaller than the
     * output.
     */
    private static int[] withoutDenominator(double[] output, double[] input) {
        int[] reports = Doubles.known(output);
        int[] lacking =
                Arrays.stream(reports).filter(row -> Double.isNaN(input[row])).toArray();
        boolean isDenominator = lacking.length > 0
                && 2 * lacking.length <= reports.length
                && Arrays.stream(reports).noneMatch(row -> input[row] < output[row] || input[row] % 1 > 0);
        return isDenominator ? lacking : new int[0];
    }
}
