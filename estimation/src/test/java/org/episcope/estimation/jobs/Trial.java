package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.episcope.estimation.jobs.oracle.Invention;
import org.episcope.estimation.jobs.oracle.Invention.Feature;
import org.episcope.estimation.jobs.oracle.Oracle;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.stat.StatUtils;

/** Runs the commands on one invented model, and compares what they print with the oracle. */
final class Trial {
    private static final int DAYS = Invention.LAST_DAY;
    private static final int PEOPLE = 6000;
    private static final List<String> OUTPUTS = List.of("cases", "beds", "other");

    /** The standard errors by which two samples may differ, which chance passes once in two million. */
    private static final double MOST_ERRORS = 5;

    final List<String> refusals = new ArrayList<>();

    private final Invention model;
    private final Random random;
    private final Path folder;
    private final Path file;
    private final List<Object> inputs = new ArrayList<>();
    private final List<Map<String, Double>> truth;

    /** Leaves its files in a folder of that name, so that a fault can be run again by hand. */
    Trial(Invention model, Random random, String name) throws IOException {
        this.model = model;
        this.random = random;
        folder = Files.createDirectories(Ran.ROOT.resolve("cli/target/invented").resolve(name));
        file = write("model.epi", model.text);
        for (String table : model.inputs())
            inputs.addAll(List.of("--inputs", write("input-" + inputs.size() + ".csv", table)));
        truth = model.oracle(PEOPLE).solve(DAYS, this::closes);
    }

    private boolean closes(String column, int day) {
        return day % model.period(column) == 0;
    }

    private Path write(String name, String text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Ran run(String command, Object... options) {
        List<Object> all = new ArrayList<>(List.of(command, file));
        all.addAll(List.of(options));
        all.addAll(inputs);
        write("last-" + command + ".txt", String.join(" ", Ran.arguments(all.toArray())));
        return Ran.command(all.toArray());
    }

    List<String> faults() {
        List<String> faults = new ArrayList<>();
        List<Runnable> checks = List.of(
                this::checkSimulation,
                () -> checkRandomRuns(600, 120),
                () -> checkRandomRuns(3000, 20),
                () -> checkFilter(""),
                () -> checkFilter("--smooth"),
                this::checkParticles,
                () -> checkBounds("Counts"),
                () -> checkBounds("Even"));
        for (Runnable check : checks) {
            try {
                check.run();
            } catch (AssertionError fault) {
                faults.add(folder.getFileName() + ": " + fault.getMessage());
                write("fault-" + faults.size() + ".txt", fault.getMessage());
            }
        }
        return faults;
    }

    private double truth(int day, String column) {
        return truth.get(day * Oracle.GRID).get(column);
    }

    private void checkSimulation() {
        Ran ran = run("simulate", "--every 2d --until " + DAYS + "d").ok();
        List<Map<String, Double>> rows = model.oracle(PEOPLE).solve(DAYS, (column, day) -> day % 2 == 0);
        for (String column : rows.get(0).keySet()) {
            double[] printed = ran.column(column);
            for (int day = 2; day <= DAYS; day += 2)
                assertClose(
                        printed[day / 2 - 1], rows.get(day * Oracle.GRID).get(column), 1e-5, "simulate", column, day);
        }
    }

    private static void assertClose(
            double value, double expected, double relative, String part, String column, int day) {
        assertThat(value)
                .as("%s: %s on day %d", part, column, day)
                .isCloseTo(expected, within(relative * (1 + Math.abs(expected))));
    }

    private void checkRandomRuns(int people, int exactRuns) {
        int runs = 200;
        Ran ran = run(
                        "simulate",
                        "--stochastic --every 12d --until %dd --runs %d --seed %d --set N=%d"
                                .formatted(DAYS, runs, random.nextInt(1000), people))
                .ok();
        Oracle oracle = model.oracle(people);
        List<List<Map<String, Double>>> exact = IntStream.range(0, exactRuns)
                .mapToObj(k -> oracle.draw(DAYS, (column, day) -> day % 12 == 0, random))
                .toList();
        double[] totals = new double[3 * runs];
        for (String column : truth.get(0).keySet()) {
            if (OUTPUTS.contains(column)) continue;
            double[] printed = ran.column(column);
            if (model.states.contains(column)) Arrays.setAll(totals, row -> totals[row] + printed[row]);
            for (int day = 12; day <= DAYS; day += 12) {
                int row = day / 12 - 1;
                int cell = day * Oracle.GRID;
                double[] ours = IntStream.range(0, runs)
                        .mapToDouble(k -> printed[3 * k + row])
                        .toArray();
                double[] theirs = exact.stream()
                        .mapToDouble(path -> path.get(cell).get(column))
                        .toArray();
                String what = "%s on day %d among %d".formatted(column, day, people);
                assertSameMean(ours, theirs, "the mean of " + what);
                assertSameMean(squaredDeviations(ours), squaredDeviations(theirs), "the variance of " + what);
            }
        }
        if (model.has(Feature.TOTALS))
            assertThat(totals).as("the total").containsOnly(1.0 * people * model.states.size() / 5);
    }

    private static double[] squaredDeviations(double[] sample) {
        double mean = StatUtils.mean(sample);
        return Arrays.stream(sample)
                .map(value -> (value - mean) * (value - mean) * sample.length / (sample.length - 1))
                .toArray();
    }

    /** The larger variance serves both samples, since a skewed sample with a low mean also has a low variance. */
    private static void assertSameMean(double[] ours, double[] theirs, String what) {
        double error = Math.sqrt(Math.max(StatUtils.variance(ours), StatUtils.variance(theirs))
                * (1.0 / ours.length + 1.0 / theirs.length));
        assertThat(StatUtils.mean(ours)).as(what).isCloseTo(StatUtils.mean(theirs), within(MOST_ERRORS * error + 1e-9));
    }

    private Path table(String name, List<Map<String, Double>> path, int start, DoubleUnaryOperator report) {
        StringBuilder table = new StringBuilder("time," + String.join(",", OUTPUTS) + "\n");
        for (int day = start + 2; day <= DAYS; day += 2) {
            table.append(model.label(day));
            for (String output : OUTPUTS)
                table.append(
                        closes(output, day)
                                ? ","
                                        + report.applyAsDouble(
                                                path.get(day * Oracle.GRID).get(output))
                                : ",");
            table.append("\n");
        }
        return write(name, table.toString());
    }

    /** A filter that knows the start exactly and expects no chance predicts each value, and estimates the truth. */
    private void checkFilter(String option) {
        Ran ran = run(
                        "estimate",
                        table("exact.csv", truth, 0, value -> value),
                        "--set vague=1e-5 --set chance=0",
                        option)
                .ok();
        for (String column : truth.get(0).keySet()) {
            double[] printed = ran.column(OUTPUTS.contains(column) ? column + "_predicted" : column);
            for (int day = 2; day <= DAYS; day += 2) {
                if (closes(column, day))
                    assertClose(printed[day / 2 - 1], truth(day, column), 1e-3, "filter " + option, column, day);
            }
        }
    }

    /** Among six million people, chance is negligible, so the particles' default step must follow the equations. */
    private void checkParticles() {
        int people = 1000 * PEOPLE;
        // A switch on a state is placed to within half a step, an eighth of a day, and changes two days' rate by two
        // thirds.
        double allowed = 0.01 + (model.switchesOnState() ? 0.125 / 2 * 2 / 3 : 0);
        List<Map<String, Double>> large = model.oracle(people).solve(DAYS, this::closes);
        Path first = write(
                "first.csv",
                "time,beds,cases,other\n%s,%s,,\n"
                        .formatted(
                                model.label(2),
                                Math.rint(large.get(2 * Oracle.GRID).get("beds"))));
        Ran ran = run(
                        "estimate",
                        first,
                        "--observer Particles --start 0 --period 2d --forecast 17 --set vague=0 --set N=" + people)
                .ok();
        for (String column : truth.get(0).keySet()) {
            if (OUTPUTS.contains(column)) continue;
            double[] printed = ran.column(column);
            double peak =
                    large.stream().mapToDouble(row -> row.get(column)).max().orElseThrow();
            for (int day = 2; day <= DAYS; day += 2)
                assertThat(printed[day / 2 - 1])
                        .as("particles: %s on day %d", column, day)
                        .isCloseTo(large.get(day * Oracle.GRID).get(column), within(allowed * peak));
        }
    }

    /** The bounds hold from a box around the truth, at the start or in the middle of the outbreak. */
    private void checkBounds(String observer) {
        int start = 6 * random.nextInt(3);
        StringBuilder options = new StringBuilder("--observer " + observer + " --start " + start + "d");
        if (observer.equals("Even")) options.append(" --set slack=" + slack(start));
        double width = List.of(0.0, 0.02, 0.3).get(random.nextInt(3)) + 1e-7;
        for (String state : model.states) {
            double value = truth(start, state);
            options.append(" --initial %s=%s..%s"
                    .formatted(
                            state,
                            value * (1 - width * random.nextDouble()),
                            value * (1 + width * random.nextDouble())));
        }
        Ran ran = run("estimate", table(observer + ".csv", truth, start, value -> value), options.toString());
        write(observer + ".txt", options.toString());
        if (ran.status() != 0
                && ran.err().contains("error[")
                && ran.err().matches("(?s).*observer `?" + observer + ".*")) {
            refusals.add(ran.err());
            write(observer + "-refusal.txt", ran.err());
            return;
        }
        ran.ok();
        for (String column : truth.get(0).keySet()) {
            if (OUTPUTS.contains(column) || column.equals("events")) continue;
            double[] lower = ran.column(column + "_lower");
            double[] upper = ran.column(column + "_upper");
            for (int day = start + 2; day <= DAYS; day += 2) {
                int row = (day - start) / 2 - 1;
                double rounding = 1e-8 * (1 + truth(day, column));
                assertThat(truth(day, column))
                        .as("%s: %s on day %d", observer, column, day)
                        .isBetween(lower[row] - rounding, upper[row] + rounding);
            }
        }
    }

    /** Returns a tolerance that covers how far each count is from even, and the beds from the line between samples. */
    private double slack(int start) {
        double worst = 0;
        for (String output : OUTPUTS) {
            int cells = model.period(output) * Oracle.GRID;
            for (int cell = start * Oracle.GRID; cell < DAYS * Oracle.GRID; cell++) {
                int first = cell - cell % cells;
                double end = truth.get(first + cells).get(output);
                double here = truth.get(cell).get(output);
                double next = truth.get(cell + 1).get(output);
                double assumed = output.equals("beds")
                        ? end + (truth.get(first).get(output) - end) * (first + cells - cell) / cells
                        : end / cells;
                double real = output.equals("beds") ? here : next - (cell == first ? 0 : here);
                if (real != assumed) worst = Math.max(worst, Math.abs(real / assumed - 1));
                if (output.equals("beds")) worst = Math.max(worst, Math.abs(next / assumed - 1));
            }
        }
        return 1.3 * worst;
    }

    /** Returns what the filter warns of on an outbreak of its own model, apart from the true remark on a changing factor. */
    Optional<String> falseAlarm() {
        RandomDataGenerator noise = new RandomDataGenerator(random.nextLong());
        List<Map<String, Double>> outbreak = model.oracle(PEOPLE).draw(DAYS, this::closes, random);
        return run(
                        "estimate",
                        table("noisy.csv", outbreak, 0, mean -> mean > 0 ? noise.nextPoisson(mean) : 0),
                        "--period other=" + model.period("other") + "d")
                .ok()
                .err()
                .lines()
                .filter(line -> line.startsWith("warning") && !line.contains("move the factor inside"))
                .findFirst()
                .map(line -> folder.getFileName() + ": " + line);
    }
}
