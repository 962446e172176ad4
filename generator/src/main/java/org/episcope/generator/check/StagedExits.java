package org.episcope.generator.check;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;

/**
 * Warns when an outflow without stages changes the branching proportions of a compartment with stages. Let g be the
 * total hazard of the flows that have n stages, and m that of the flows which take from every stage. The proportion
 * that passes through all the stages is (ng / (ng + m))^n, and not the g / (g + m) that the rates suggest.
 */
final class StagedExits {
    /** A warning is given if the proportion on either branch changes by more than this relative amount. */
    private static final double NOTICEABLE = 0.05;

    /** A flow out of a compartment with stages, with the rate that was written. */
    record Exit(Position position, List<Expr> stages, Expr rate, boolean isStaged) {}

    private StagedExits() {}

    static void warn(List<Exit> exits, Memo<Double> typical, Diagnostics diagnostics) {
        exits.stream()
                .collect(Collectors.groupingBy(Exit::stages, LinkedHashMap::new, Collectors.toList()))
                .forEach((stages, own) -> warn(stages, own, typical, diagnostics));
    }

    private static void warn(List<Expr> stages, List<Exit> exits, Memo<Double> typical, Diagnostics diagnostics) {
        double staged = 0;
        double alike = 0;
        Exit largest = exits.get(0);
        for (Exit exit : exits) {
            double rate = typical.apply(exit.rate());
            staged += exit.isStaged() ? rate : 0;
            alike += exit.isStaged() ? 0 : rate;
            if (!exit.isStaged() && (largest.isStaged() || rate > typical.apply(largest.rate()))) largest = exit;
        }
        int n = stages.size();
        double suggested = staged / (staged + alike);
        double passing = Math.pow(n * staged / (n * staged + alike), n);
        if (!(suggested - passing > NOTICEABLE * Math.min(suggested, 1 - suggested) + 1e-12)) return;
        diagnostics.warning(
                Code.STAGES,
                largest.position(),
                String.format(
                        Locale.ROOT,
                        "this flow takes people from every stage of `%s`, so %.3g%% of them leave by the flows with stages, and not the %.3g%% that the rates suggest",
                        stages.get(0).name().replaceFirst(" stage 1$", ""),
                        100 * passing,
                        100 * suggested),
                "if people branch at the end of their stay, end this line with `in " + n + " stages` too");
    }
}
