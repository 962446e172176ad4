package org.episcope.testing;

import java.util.List;
import java.util.Random;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;

/**
 * A random SIR model with switches and jumps, and beside its text the same equations in plain Java, with every time at which
 * they switch worked out by hand.
 */
final class SwitchedOutbreak {
    static final double END = 60;

    final String text;

    private final Random random;
    private final SortedSet<Double> stops = new TreeSet<>();
    private final SortedSet<Double> jumps = new TreeSet<>();
    private final StringBuilder declarations = new StringBuilder();
    private final Factor contact;
    private final Factor campaign;
    private final double share;

    /** A function of the time, whose second argument is a time in the same stretch, which decides each side. */
    private record Factor(String text, DoubleBinaryOperator value) {}

    SwitchedOutbreak(long seed, boolean hasJumps) {
        random = new Random(seed);
        contact = factor("a");
        campaign = factor("b");
        share = 0.4 * random.nextDouble();
        double first = time();
        double period = 5 + random.nextInt(20);
        for (double t = first; hasJumps && t < END; t += period) jumps.add(t);
        stops.addAll(jumps);
        text = "model Switched\n" + declarations + """
                uncertain beta = 0.4 in [0.39, 0.41]
                state S = 0.9  sd 0.01  in [0, 1]
                state I = 0.01 sd 0.001 in [0, 1]
                state V = 0 in [0, 1]
                infected I
                flow infection: S -> I at beta * (0.5 + %s) * S * I
                flow I -> at 0.2 * I
                flow S -> V at 0.05 * %s * S
                output y = I ~ normal(0.001)
                """.formatted(contact.text(), campaign.text())
                + (hasJumps ? "jump S -> V by %s * S at %s every %s\n".formatted(share, first, period) : "");
    }

    /** Half of the times fall on a row. */
    private double time() {
        return random.nextBoolean() ? 1 + random.nextInt(50) : 1 + 50 * random.nextDouble();
    }

    private Factor factor(String name) {
        double at = time();
        double width = Math.pow(10, -3 + 3.5 * random.nextDouble());
        double height = 0.5 / Math.max(width, 0.01);
        declarations.append("parameter %s = %s\n".formatted(name, at));
        int form = random.nextInt(8);
        if (form < 4) stops.addAll(List.of(at - width, at, at + width));
        for (int k = -20; form >= 4 && k < 20; k++) {
            stops.addAll(
                    form == 4
                            ? List.of(at + 7 * k, at + 7 * k + width)
                            : form == 5 ? List.of(at + 9 * k) : List.of(at + 11 * k - width, at + 11 * k + width));
        }
        return switch (form) {
            case 0 ->
                new Factor(
                        "if(abs(t - %s) < %s, %s, 0)".formatted(name, width, height),
                        (t, side) -> Math.abs(side - at) < width ? height : 0);
            case 1 ->
                new Factor(
                        "steps(0.2, %s: %s, %1$s + %s: 0.1)".formatted(name, height, width),
                        (t, side) -> side < at ? 0.2 : side < at + width ? height : 0.1);
            case 2 ->
                new Factor(
                        "%s * max(0, 1 - abs(t - %s) / %s)".formatted(height, name, width),
                        (t, side) -> height * Math.max(0, 1 - Math.abs(t - at) / width));
            case 3 ->
                new Factor(
                        "%s * exp(-(8 * (t - %s) / %s)^2)".formatted(height, name, width),
                        (t, side) -> height * Math.exp(-Math.pow(8 * (t - at) / width, 2)));
            case 4 ->
                new Factor(
                        "if(mod(t - %s, 7) < %s and t != 3, %s, 0)".formatted(name, width, height),
                        (t, side) -> side - at - 7 * Math.floor((side - at) / 7) < width ? height : 0);
            case 5 ->
                new Factor(
                        "(0.4 + 0.05 * floor((t - %s) / 9))".formatted(name),
                        (t, side) -> 0.4 + 0.05 * Math.floor((side - at) / 9));
            default ->
                new Factor(
                        "if(cos(2 * pi * (t - %s) / 11) > cos(2 * pi * %s / 11) or t < -1, %s, 0)"
                                .formatted(name, width, height),
                        (t, side) -> Math.abs(Math.IEEEremainder(side - at, 11)) < width ? height : 0);
        };
    }

    /** Returns S, I and V just before a time, by Hipparchus restarted at each switch. */
    double[] at(double end) {
        double[] x = {0.9, 0.01, 0};
        double t = 0;
        for (double stop :
                Stream.concat(stops.subSet(1e-9, end).stream(), Stream.of(end)).toList()) {
            double side = (t + stop) / 2;
            if (stop - t > 1e-11) {
                x = Reference.integrate(
                        (time, y, out) -> {
                            double infection = 0.4 * (0.5 + contact.value().applyAsDouble(time, side)) * y[0] * y[1];
                            out[2] = 0.05 * campaign.value().applyAsDouble(time, side) * y[0];
                            out[0] = -infection - out[2];
                            out[1] = infection - 0.2 * y[1];
                        },
                        t,
                        x,
                        stop);
            }
            if (stop < end && jumps.contains(stop)) {
                x[2] += share * x[0];
                x[0] -= share * x[0];
            }
            t = stop;
        }
        return x;
    }
}
