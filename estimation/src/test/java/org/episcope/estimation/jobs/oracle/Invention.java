package org.episcope.estimation.jobs.oracle;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;

/** An outbreak model that combines some features of the language at random, with the table of its inputs. */
public final class Invention {
    /** What a model may use beside its unit of time. */
    public enum Feature {
        DATES,
        SWITCHES,
        JUMPS,
        STAGES,
        BRANCHING,
        DELAYS,
        TOTALS,
        ARRAYS,
        HELD,
        COUNTED,
        WEIGHTS,
        PERIODS
    }

    public static final Map<String, Double> DAYS = Map.of("day", 1.0, "week", 7.0, "month", 30.4375, "year", 365.25);
    public static final int LAST_DAY = 36;
    private static final LocalDate ORIGIN = LocalDate.of(2024, 2, 10);

    /** The features that reached the text, and its unit. */
    public final Set<String> used = new TreeSet<>();

    public final String text;
    public final List<String> states = new ArrayList<>();

    private final Set<Feature> wanted = EnumSet.noneOf(Feature.class);
    private final Random random;
    private final double daysInUnit;
    private final List<String> lines = new ArrayList<>();
    private final List<String> movers = new ArrayList<>(List.of("infection@", "onset@", "admission@"));
    private final double[] closed;
    private final double[] doses;

    public Invention(long seed, String unit, Set<Feature> features) {
        wanted.addAll(features);
        random = new Random(seed);
        daysInUnit = DAYS.get(unit);
        used.add(unit);
        closed = random.doubles(LAST_DAY / 6).toArray();
        doses = random.ints(LAST_DAY / 6 + 1, 0, 30).asDoubleStream().toArray();
        lines.add("model Invented\ntime " + unit + (use(Feature.DATES) ? " from " + ORIGIN : ""));
        lines.add("constant day = 1 / " + daysInUnit);
        if (use(Feature.ARRAYS)) lines.add("index age = young, old");
        writeCompartments();
        writeTransmission();
        writeExits();
        writeReports();
        text = String.join("\n", lines) + "\n" + """
                observer Kalman: ekf {
                  parameter chance = 1
                  demographic = chance
                  environmental = 0
                }
                observer Particles: particle {
                  particles = 200
                  environmental = 0
                }
                observer Counts: interval {
                  count_error = 0.02
                  tolerance = 0.02
                  cells = 4
                }
                observer Even: interval {
                  parameter slack = 1
                  tolerance = slack
                }
                """;
    }

    public boolean has(Feature feature) {
        return wanted.contains(feature);
    }

    public boolean switchesOnState() {
        return text.contains("> 0.15 * N");
    }

    private boolean use(Feature feature) {
        if (has(feature)) used.add(feature.name());
        return has(feature);
    }

    private String any(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    private String number(double from, double to) {
        return String.format(Locale.ROOT, "%.3f", random.nextDouble(from, to));
    }

    /** Returns a moment between two days: the start of a date, which may be a row's time, or the middle of a day. */
    private String moment(int from, int to) {
        int day = random.nextInt(from, to);
        return has(Feature.DATES) ? ORIGIN.plusDays(day).toString() : day + ".5 * day";
    }

    /** Adds a line, which is repeated for each age if it has {@code @} where the subscript belongs. */
    private void add(String line) {
        lines.add(
                has(Feature.ARRAYS) && line.contains("@")
                        ? line.replace("@", "[a]") + " for a in age"
                        : line.replace("@", ""));
    }

    private String overAges(String term) {
        return has(Feature.ARRAYS)
                ? "sum(" + term.replace("@", "[b]") + " for b in age)"
                : "(" + term.replace("@", "") + ")";
    }

    private String stages() {
        return use(Feature.STAGES) ? any(" in 2 stages", " in 3 stages") : "";
    }

    private void writeCompartments() {
        add("parameter N = 6000\nparameter vague = 0.1");
        double[] shares = {0.94, 0.02, 0.03, 0.01, 0};
        for (int k = 0; k < shares.length; k++) {
            String name = "SEIHR".substring(k, k + 1);
            add("state %s@ = %s * N sd vague * %s * N in [0, 3 * N]"
                    .formatted(name, Math.round(100 * shares[k]) + " / 100", Math.min(0.05, shares[k])));
            states.addAll(has(Feature.ARRAYS) ? List.of(name + "[young]", name + "[old]") : List.of(name));
        }
        add("infected E@, I@");
        if (use(Feature.TOTALS)) add("total S@ + E@ + I@ + H@ + R@ = N");
        else add("flow -> S@ at 0.002 * N / day");
    }

    private void writeTransmission() {
        double beta = random.nextDouble(0.3, 0.7);
        add("uncertain beta = %s / day in [%s / day, %s / day]"
                .formatted(beta, beta * random.nextDouble(0.8, 1), beta * random.nextDouble(1, 1.2)));
        String contact = any("1", "(1 + 0.2 * cos(t / day / 9))");
        if (use(Feature.SWITCHES)) {
            contact += " * "
                    + any(
                            "steps(1, %s: 0.4, %s: 0.9)".formatted(moment(4, 15), moment(16, 30)),
                            "if(mod(t, 7 * day) > 4.5 * day and not t > %s, 0.5, 1)".formatted(moment(20, 30)),
                            "if(%s > 0.15 * N, 0.6, 1)".formatted(overAges("R@")));
        }
        if (use(Feature.HELD)) {
            add("input closed = 0 held");
            contact += " * (1 - 0.5 * closed)";
        }
        String infectious = has(Feature.ARRAYS) ? "(0.6 * I@ + 0.4 * I[young])" : "I";
        add("flow infection@: S@ -> E@ at beta * %s * S@ * %s / N".formatted(contact, infectious));
        add("flow onset@: E@ -> I@ at E@ / (%s * day)%s".formatted(number(2, 4), random.nextBoolean() ? stages() : ""));
        if (use(Feature.COUNTED)) {
            add("input doses = 0 counted");
            add("flow vaccination@: S@ -> R@ at doses * S@ / 600");
            movers.add("vaccination@");
        }
        if (use(Feature.JUMPS)) {
            add("jump campaign@: %s at %s%s"
                    .formatted(
                            any(
                                    "S@ -> R@ by 0.2 * S@",
                                    "I@ -> H@ by 0.3 * I@",
                                    has(Feature.TOTALS) ? "S@ -> E@ by 0.02 * S@" : "-> I@ by N / 100"),
                            moment(3, 20),
                            any("", " every 9 * day")));
        }
    }

    private void writeExits() {
        String stay = stages();
        String rate = "I@ / (%s * day)%s".formatted(number(3, 6), stay);
        if (use(Feature.BRANCHING)) {
            add("parameter severe = " + number(0.1, 0.4));
            add("flow admission@: I@ -> H@ at severe * " + rate);
            add("flow I@ -> R@ at (1 - severe) * " + rate);
        } else {
            add("flow admission@: I@ -> H@ at " + rate);
        }
        add("flow discharge@: H@ -> R@ at H@ / (%s * day)%s"
                .formatted(number(4, 9), random.nextBoolean() ? stages() : ""));
        if (!has(Feature.TOTALS)) add("flow I@ -> at 0.002 * I@ / day");
    }

    private String mover() {
        String flow = any(movers.toArray(String[]::new));
        return has(Feature.JUMPS) && random.nextBoolean() ? "(" + flow + " + campaign@)" : flow;
    }

    private String weight() {
        return any(
                "(0.2 + 0.01 * t / day)",
                has(Feature.SWITCHES) ? "steps(0.2, %s: 0.7)".formatted(moment(5, 30)) : "0.4",
                has(Feature.HELD) ? "(0.3 + 0.5 * closed)" : "0.6",
                "exp(-%s / N)".formatted(overAges("H@")));
    }

    private void writeReports() {
        String reported = mover();
        if (use(Feature.DELAYS)) {
            String delayed =
                    has(Feature.WEIGHTS) ? any(reported, weight() + " * " + reported, "0.2 * I@ / day") : reported;
            add("delay lagged@: %s by %s * day%s"
                    .formatted(delayed, number(3, 8), any("", " in 1 stage", " in 2 stages")));
            reported = "lagged@";
        }
        String inside = use(Feature.WEIGHTS) && random.nextInt(3) > 0 ? weight() + " * " : "";
        String outside = has(Feature.WEIGHTS) && inside.isEmpty() ? weight() : "0.5";
        add("derived events = count(%s)".formatted(overAges(inside + reported)));
        add("derived load = log10(1 + %s)".formatted(overAges("I@")));
        add("output cases = %s * count(%s) ~ poisson".formatted(outside, overAges(inside + reported)));
        add("output beds = %s ~ poisson".formatted(overAges("H@")));
        add("output other = %s ~ poisson"
                .formatted(any(
                        "count(%s)".formatted(overAges(mover())),
                        "count(%s / day)".formatted(overAges("0.1 * H@")),
                        has(Feature.COUNTED)
                                ? "count(doses) + count(%s)".formatted(overAges("onset@"))
                                : "count(%s)".formatted(overAges("discharge@")))));
        use(Feature.PERIODS);
    }

    /** Returns the days between the values of a column. */
    public int period(String column) {
        return has(Feature.PERIODS) && column.equals("other") ? 6 : 2;
    }

    /** Returns the time of a day's row as a table has it. */
    public String label(int day) {
        return has(Feature.DATES) ? ORIGIN.plusDays(day).toString() : Double.toString(day / daysInUnit);
    }

    /** Returns the oracle of this model in a population of some size. */
    public Oracle oracle(int population) {
        Map<String, DoubleUnaryOperator> given = new HashMap<>();
        given.put("N", day -> population);
        given.put("closed", day -> day < 3 ? 0 : closed[(int) (day - 3) / 6]);
        given.put("doses", day -> doses[(int) (day + 3) / 6] / 6 * daysInUnit);
        return new Oracle(text, given);
    }

    /** Returns a table for each input. They change on days 3, 9 and so on, which fall between the rows of the data. */
    public List<String> inputs() {
        List<String> tables = new ArrayList<>();
        // A held value starts with its day, which is the end of the day before.
        if (has(Feature.HELD)) tables.add(table("closed", closed, has(Feature.DATES) ? 4 : 3));
        if (has(Feature.COUNTED)) tables.add(table("doses", doses, 3));
        return tables;
    }

    private String table(String name, double[] values, int firstDay) {
        StringBuilder table = new StringBuilder("time," + name + "\n");
        for (int k = 0; k < values.length; k++) table.append(label(firstDay + 6 * k) + "," + values[k] + "\n");
        return table.toString();
    }

    @Override
    public String toString() {
        return text + String.join("", inputs());
    }
}
