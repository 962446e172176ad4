package org.episcope.estimation.report;

import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.text.Decimals;

/** Writes JSON that is safe inside a script element: no text can close it or start a comment. */
final class Json {
    private Json() {}

    static String text(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.chars()
                .forEach(c -> quoted.append(
                        c < ' ' || c > '~' || "\"\\<>&".indexOf(c) >= 0
                                ? "\\u" + HexFormat.of().toHexDigits((char) c)
                                : Character.toString(c)));
        return quoted.append('"').toString();
    }

    static String texts(List<String> texts) {
        return array(texts.stream().map(Json::text));
    }

    /**
     * Writes an array of numbers, rounded to five significant digits, or to an integer from 100,000 upwards. That is
     * more precision than a plot shows.
     */
    static String numbers(DoubleStream values) {
        return array(values.mapToObj(value -> !Double.isFinite(value)
                ? "null"
                : Decimals.text(Math.abs(value) >= 1e5 ? Math.rint(value) : Decimals.round(value, 5))));
    }

    static String array(Stream<String> items) {
        return items.collect(Collectors.joining(",", "[", "]"));
    }

    /** Writes an object from alternating keys and values. Each value must already be JSON. */
    static String object(Object... pairs) {
        return IntStream.range(0, pairs.length / 2)
                .mapToObj(i -> "\"" + pairs[2 * i] + "\":" + pairs[2 * i + 1])
                .collect(Collectors.joining(",", "{", "}"));
    }
}
