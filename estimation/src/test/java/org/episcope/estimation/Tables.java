package org.episcope.estimation;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.ArraySizes;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Expansion;
import org.episcope.runtime.internal.model.InputLayout;
import org.episcope.runtime.internal.model.ModelLayout;
import org.episcope.runtime.internal.model.ObserverLayout;
import org.episcope.runtime.internal.model.PriorLayout;
import org.episcope.runtime.internal.model.SwitchLayout;
import org.episcope.runtime.internal.model.TableLayout;
import org.episcope.runtime.internal.model.TimeLayout;

/** Reads tables for an observer in days that has one count, {@code cases}, an input and a parameter. */
final class Tables {
    static final Description OBSERVER = description("", "day", "cases", "mobility");

    private Tables() {}

    /** Takes the outputs, of which the first is a count, and the inputs as words. */
    static Description description(String model, String unit, String outputs, String inputs) {
        List<String> names = List.of(outputs.split(" "));
        return new ClassLayout(
                new ModelLayout(
                        model,
                        new TimeLayout(unit, "", List.of(), List.of(), List.of()),
                        new TableLayout(List.of(), List.of(), List.of()),
                        List.of(),
                        List.of("N"),
                        new PriorLayout(List.of(), List.of(), List.of(), List.of()),
                        new InputLayout(List.of(inputs.split(" ")), List.of(), List.of()),
                        List.of(),
                        names,
                        List.of(0),
                        Collections.nCopies(names.size(), Noise.POISSON),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of()),
                Expansion.NONE,
                ObserverLayout.NONE,
                SwitchLayout.NONE,
                new ArraySizes(0, 0));
    }

    static DataSet read(byte[] bytes, UnaryOperator<DataReader> options) {
        return read(OBSERVER, bytes, options);
    }

    private static DataSet read(Description observer, byte[] bytes, UnaryOperator<DataReader> options) {
        try {
            return options.apply(new DataReader(observer)).read(new ByteArrayInputStream(bytes), "f.csv");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** A slash with a space on each side ends a line. */
    static DataSet read(String text, UnaryOperator<DataReader> options) {
        return read(OBSERVER, text, options);
    }

    static DataSet read(Description observer, String text, UnaryOperator<DataReader> options) {
        return read(observer, text.replace(" / ", "\n").getBytes(StandardCharsets.UTF_8), options);
    }

    /** Writes each step as its time and value, in brackets if it is not a row, and with a plus if its period stays open. */
    static String steps(Series series) {
        return series.prepared.steps().stream()
                .flatMap(step -> Stream.concat(step.passed().stream(), Stream.of(step)))
                .map(step -> (step.isRow() ? "%s" : "(%s)")
                        .formatted(series.prepared.axis().label(step.at()) + "=" + Decimals.text(step.values()[0])
                                + "+".repeat(step.open().size())))
                .collect(Collectors.joining(" "));
    }

    static String steps(String text, UnaryOperator<DataReader> options) {
        return steps(read(text, options).series(0));
    }

    static String steps(String text) {
        return steps(text, options -> options);
    }
}
