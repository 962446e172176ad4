package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Series;
import org.episcope.estimation.table.FittedValues;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.generator.analysis.Question;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import picocli.CommandLine.Option;

/** The options that change a model's parameters and starting values. */
final class Values {
    @Option(names = "--set", paramLabel = "p=v", description = "Set a parameter, or each element of an array.")
    private List<String> parameters = new ArrayList<>();

    @Option(
            names = "--initial",
            paramLabel = "X=v",
            description = "Set a state's starting value; X=lo..hi gives an interval observer's first box.")
    private List<String> initial = new ArrayList<>();

    @Option(
            names = "--parameters",
            paramLabel = "FILE",
            description = "Take parameters and starting values from the output of `fit`; - for standard input.")
    private String fittedFile = "";

    /** What that file holds; --set and --initial go before it. */
    private Map<String, Double> fitted = Map.of();

    /** Reads the file of --parameters, and returns the files that the command must not write over. */
    List<String> load(Terminal terminal, String... otherInputs) {
        if (fittedFile.equals("-") && List.of(otherInputs).contains("-"))
            throw new Failure(Failure.BAD_USAGE, "standard input cannot hold both the parameters and the data");
        try {
            if (!fittedFile.isEmpty())
                fitted = FittedValues.read(
                        fittedFile.equals("-")
                                ? Source.of("standard input", terminal.in())
                                : Source.of(Path.of(fittedFile)));
        } catch (IOException failure) {
            throw Failure.of("read", fittedFile, failure);
        }
        return Stream.concat(Stream.of(otherInputs), Stream.of(fittedFile)).toList();
    }

    /** Splits {@code name=value} at the first equals sign. */
    static Map.Entry<String, String> split(String option, String assignment) {
        int at = assignment.indexOf('=');
        if (at <= 0) throw new Failure(Failure.BAD_USAGE, option + " takes NAME=VALUE, not " + Text.quote(assignment));
        return Map.entry(
                assignment.substring(0, at).strip(),
                assignment.substring(at + 1).strip());
    }

    /** Returns the names that one on the command line stands for: itself, or the elements of its array. */
    static List<String> expand(String name, List<String> known) {
        String tidy = Normalizer.normalize(name, Normalizer.Form.NFC).replace(" ", "");
        List<String> elements =
                known.stream().filter(element -> element.startsWith(tidy + "[")).toList();
        return elements.isEmpty() ? List.of(tidy) : elements;
    }

    /** Reads a decimal number, or a fraction such as 1/7. */
    private static double number(String assignment, String text) {
        String[] parts = text.split("/", 2);
        double value = text.contains(",")
                ? Double.NaN
                : Numbers.parse(parts[0].strip(), '.') / (parts.length == 1 ? 1 : Numbers.parse(parts[1].strip(), '.'));
        if (!Double.isFinite(value))
            throw new Failure(Failure.BAD_USAGE, Text.quote(assignment) + " needs a number such as 0.25, 1e-3 or 1/7");
        return value;
    }

    Map<String, Double> parameters(Description description) {
        Map<String, Double> values = new LinkedHashMap<>(fitted);
        values.keySet().removeAll(description.states());
        for (String assignment : parameters) {
            Map.Entry<String, String> pair = split("--set", assignment);
            if (description.inputs().containsAll(expand(pair.getKey(), description.inputs()))) {
                throw new Failure(
                        Failure.BAD_USAGE,
                        "`" + pair.getKey()
                                + "` is an input, which comes from a column of the data or from its expression in the model. To set it, make that expression a parameter");
            }
            for (String name : expand(pair.getKey(), description.parameters()))
                values.put(name, number(assignment, pair.getValue()));
        }
        return values;
    }

    /** Returns what the options say, for a command that compiles no class to apply them to. */
    Question question(List<String> unknown, String time) {
        Function<List<String>, Map<String, Question.Value>> read = assignments -> assignments.stream()
                .collect(Collectors.toMap(
                        assignment -> split("an option", assignment).getKey(),
                        assignment -> numberOrDate(
                                assignment, split("an option", assignment).getValue()),
                        (earlier, later) -> later,
                        LinkedHashMap::new));
        Map<String, Question.Value> fromFile = new LinkedHashMap<>();
        fitted.forEach((name, value) -> fromFile.put(name, Question.Value.of(value)));
        return new Question(
                fromFile,
                read.apply(parameters),
                read.apply(initial),
                names(unknown),
                numberOrDate("--at " + time, time));
    }

    private static Question.Value numberOrDate(String assignment, String text) {
        try {
            return Question.Value.of(LocalDate.parse(text));
        } catch (DateTimeException notADate) {
            return Question.Value.of(number(assignment, text));
        }
    }

    /** Splits lists of names at the commas that are not inside a subscript. */
    static List<String> names(List<String> lists) {
        return lists.stream()
                .flatMap(list -> Stream.of(list.replace(" ", "").split(",(?![^\\[]*])", -1)))
                .filter(name -> !name.isEmpty())
                .toList();
    }

    /**
     * Applies the options and a series' own parameters. A value out of range is the fault of that series if it has
     * parameters, and otherwise of the command line.
     */
    Observer configure(Observer observer, Series series) {
        try {
            apply(observer, series.parameters()).start(0);
            return observer;
        } catch (IllegalArgumentException refused) {
            String message = String.valueOf(refused.getMessage());
            throw series.parameters().isEmpty() ? new Failure(Failure.BAD_USAGE, message) : new DataException(message);
        }
    }

    /** Applies the options; {@code more} parameters take part in the same check of ranges. */
    <T extends Configurable> T apply(T target, Map<String, Double> more) {
        Map<String, Double> values = parameters(target.description());
        values.putAll(more);
        if (!values.isEmpty()) target.set(values);
        fitted.forEach((name, value) -> {
            if (target.description().states().contains(name)) target.setInitial(name, value);
        });
        for (String assignment : initial) {
            Map.Entry<String, String> pair = split("--initial", assignment);
            String[] ends = pair.getValue().split("\\.\\.", 2);
            for (String state : expand(pair.getKey(), target.description().states())) {
                if (ends.length == 1) {
                    target.setInitial(state, number(assignment, ends[0]));
                } else if (target instanceof IntervalObserver observer) {
                    observer.setInitial(state, number(assignment, ends[0]), number(assignment, ends[1]));
                } else {
                    throw new Failure(
                            Failure.BAD_USAGE, "--initial " + assignment + ": only an interval observer takes a range");
                }
            }
        }
        return target;
    }
}
