package org.episcope.testing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** Writes a random compartmental model that uses every construct of the language, under awkward names. */
final class InventedModel {
    private static final List<String> NAMES = List.of(
            "S",
            "E",
            "I",
            "N",
            "D",
            "new",
            "double",
            "Math",
            "gamma",
            "Gamma",
            "lambda",
            "dt",
            "β",
            "γ₂",
            "x",
            "out",
            "p",
            "u",
            "w",
            "row",
            "time",
            "state",
            "flow",
            "update",
            "class",
            "_",
            "v1",
            "k1",
            "z1",
            "java",
            "org",
            "感染",
            "t0",
            "Double",
            "snapshot",
            "model",
            "let",
            "theta",
            "q",
            "r",
            "step",
            "gain",
            "index",
            "output",
            "value",
            "int",
            "S_lower",
            "toString",
            "this",
            "é",
            "e1",
            "LAYOUT",
            "rates",
            "variables",
            "parameters",
            "modes",
            "date",
            "jump",
            "and",
            "by",
            "every",
            "held",
            "total",
            "inf",
            "measure",
            "track",
            "drift",
            "poisson",
            "normal");

    private final Random random;
    private final Deque<String> names;
    private final List<String> lines = new ArrayList<>();
    private final List<String> states = new ArrayList<>();
    private final List<String> flows = new ArrayList<>();
    private final List<String> rates = new ArrayList<>();
    private final List<String> parameters = new ArrayList<>();
    private final String function;
    private final boolean isClosed;

    /** Whether its functions of the states may have corners, where a filter's Jacobians jump, or waves, which give it several modes. */
    private final boolean isRough;

    private InventedModel(long seed, boolean isRough) {
        this.isRough = isRough;
        random = new Random(seed);
        List<String> shuffled = new ArrayList<>(NAMES);
        Collections.shuffle(shuffled, random);
        names = new ArrayDeque<>(shuffled);
        function = names.pop();
        isClosed = random.nextInt(3) == 0;
    }

    static String of(long seed) {
        return new InventedModel(seed, true).write();
    }

    /** Returns a model without corners or waves in its states. It may still switch and jump in time. */
    static String smooth(long seed) {
        return new InventedModel(seed, false).write();
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String number(double from, double to) {
        return String.format(Locale.ROOT, "%.3f", from + (to - from) * random.nextDouble());
    }

    /** Adds a line; {@code @} in it stands for a fresh name, which is returned. */
    private String declare(String line, Object... parts) {
        String name = names.pop();
        lines.add(line.replace("@", name).formatted(parts));
        return name;
    }

    private String write() {
        declareQuantities();
        for (int i = 0; i < states.size(); i++) {
            String next =
                    i + 1 < states.size() ? states.get(i + 1) : isClosed || random.nextBoolean() ? states.get(0) : "";
            flow(states.get(i), next, i == 1 && random.nextBoolean() ? " in 2 stages" : "");
        }
        flow(states.get(1), isClosed ? states.get(0) : "", "");
        if (isClosed) {
            String rest = declare("state @ = 2.5 - %s in [0, 4]", String.join(" - ", states));
            lines.add("total %s + %s = 2.5".formatted(String.join(" + ", states), rest));
            lines.add("flow %s -> %s at 0.01 * %1$s".formatted(rest, states.get(0)));
        }
        if (random.nextBoolean()) flows.add(declare("delay @: %s by 1.5 in 2 stages", any(flows)));
        if (!isClosed && random.nextBoolean())
            lines.add("flow -> %s at %s * %s".formatted(states.get(0), number(0.01, 0.05), any(parameters)));
        String signed = declare("state @ = -0.5 sd 0.1 in [-inf, inf]");
        lines.add("%s' = sin(t) - %s + %s".formatted(signed, signed, factor()));
        if (random.nextBoolean())
            declare("jump @: %s -> %s by 0.2 * %1$s at %s every 2.5", states.get(0), states.get(1), number(0.1, 2));
        lines.add("infected " + states.get(1));
        declare("derived @ = %s - %s * %s", factor(), signed, any(states));
        String count = declare(
                "output @ = 1000 * %s * count(%s)%s",
                any(parameters),
                any(flows),
                any(List.of(
                        "",
                        " ~ poisson",
                        " ~ negbin(20)",
                        " ~ lognormal(0.1)",
                        " ~ normal(2)",
                        " ~ binomial(100000)")));
        String level = declare(
                "output @ = %s ~ %s",
                any(List.of(any(states), any(flows), any(states) + " * " + factor())),
                any(List.of("normal(0.01)", "lognormal(0.05)")));
        Collections.shuffle(lines, random);
        int tracked = random.nextInt(parameters.size());
        lines.add("observer A: ekf {\n track %s drift 0.02%s\n demographic = 1e-4\n diffusion %s = 0.1\n%s}"
                .formatted(
                        parameters.get(tracked),
                        any(tracked == 0 ? List.of("", " logit", " revert 3 logit") : List.of("", " revert 2")),
                        signed,
                        random.nextBoolean() ? "" : " step = 0.02\n"));
        lines.add(
                "observer B: interval {\n measure %s\n parameter k = 0.5 in [-0.5, 3]\n tolerance = 0.05\n tighten = %s\n gain upper(%s) = k\n gain lower(%s) = k / (1 + upper(%s))\n}"
                        .formatted(level, random.nextBoolean(), any(states), any(states), any(states)));
        lines.add("observer C: interval {\n measure %s, %s\n tolerance = 0.2\n}".formatted(count, level));
        lines.add("observer D: interval {\n count_error = 0.1\n tolerance = 0.1\n cells = 6\n}");
        return "model " + any(List.of("Invented", "Math", "new", "Modèle")) + "\ntime "
                + any(List.of("day", "week", "month", "year")) + "\n" + String.join("\n", lines) + "\n";
    }

    private void declareQuantities() {
        String size = declare("constant @ = %d", 1 + random.nextInt(2));
        boolean labelled = random.nextBoolean();
        String index = declare(labelled ? "index @ = young, old" : "index @ = 0..%s", size);
        List<String> members = labelled ? List.of("young", "old") : List.of("0", "1", size);
        parameters.add(declare("parameter @ = %s sd 0.05 in [0.01, 2]", number(0.2, 0.6)));
        parameters.add(declare("parameter @ = 0.1 + %s / 2", parameters.get(0)));
        String weights = declare("parameter @[%s] = %s", index, labelled ? "[0.3, 0.4]" : "0.3");
        parameters.add(weights + "[" + any(members) + "]");
        rates.addAll(parameters);
        rates.add(declare(
                "uncertain @ = 0.4 * (1 + 0.2 * cos(t)) in [0.3 * (1 + 0.2 * cos(t)), 0.5 * (1 + 0.2 * cos(t))]"));
        rates.add(declare("input @ = 0.3 + 0.1 * sin(pi * t / 3)"));
        for (int i = random.nextInt(3); i < 4; i++)
            states.add(declare("state @ = %s sd 0.01 in [0, 4]", number(0.05, 0.3)));
        String array = declare("state @[j] = %s[j] / 2 sd 0.01 in [0, 4] for j in %s", weights, index);
        lines.add("flow %s[j] -> %s at %s[j] * %s[j] for j in %s"
                .formatted(array, isClosed ? "" : any(states), weights, array, index));
        rates.add(declare("let @ = sum(%s[j] * %s[j] for j in %s) +\n  0.1", weights, array, index));
        lines.add("let %s(a, b) = a / (1 + b * a)".formatted(function));
    }

    private void flow(String source, String target, String stages) {
        String rate = "%s * %s%s".formatted(any(rates), source, random.nextInt(3) == 0 ? "" : " * " + factor());
        flows.add(declare("flow @: %s -> %s at %s%s", source, target, rate, stages));
    }

    /** Returns a positive factor of moderate size. */
    private String factor() {
        String factor = anyFactor();
        return isRough || !factor.matches(".*\\b(abs|min|max|if|sin|cos)\\(.*") ? factor : factor();
    }

    private String anyFactor() {
        String a = any(states);
        String b = any(states);
        return any(List.of(
                a,
                "%s(%s, 2)".formatted(function, a),
                "exp(-%s)".formatted(a),
                "log(2 + %s)".formatted(a),
                "sqrt(0.1 + %s)".formatted(a),
                "%s^1.3".formatted(a),
                "(1.5 + sin(9 * %s))".formatted(a),
                "(1.5 + cos(7 * %s - t))".formatted(a),
                "(1 + tanh(%s - 2 * %s))".formatted(a, b),
                "(0.2 + abs(%s - 0.2))".formatted(a),
                "min(%s + 0.1, 0.3)".formatted(a),
                "max(%s, 0.5 * %s + 0.01)".formatted(a, b),
                "if(%s < 0.2, 0.2, %s)".formatted(a, a),
                "(0.3 + (%s - 0.1)^2)".formatted(a),
                "(1 + %s)^-2".formatted(a),
                "steps(1, %s: 0.5, 3: 1.2)".formatted(number(0.1, 2)),
                "if(mod(t, 2) > 0.3 and mod(t, 2) < 0.9 or %s > 3, 1.4, 1)".formatted(a),
                "2^%s".formatted(a),
                "(0.5 + %s)^%s".formatted(a, any(parameters)),
                "(%s / (0.1 + %s + %s))".formatted(a, a, b)));
    }
}
