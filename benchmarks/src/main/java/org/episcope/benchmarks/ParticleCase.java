package org.episcope.benchmarks;

import java.util.List;
import java.util.Map;
import org.episcope.runtime.ParticleFilter;

/**
 * An outbreak on which the particle filters are timed. The model is SEIR with weekly counts, or SIR with daily
 * prevalence if sigma is 0. The case "school" has real data, and the data of the others were simulated from these
 * parameter values. The case "noisy" has the default environmental noise on every flow.
 */
record ParticleCase(
        double size,
        int susceptible,
        int exposed,
        int infectious,
        double beta,
        double sigma,
        double gamma,
        double iota,
        double rho,
        double dispersion,
        double step,
        double noise,
        List<Integer> reports) {

    static ParticleCase named(String name) {
        return switch (name) {
            case "school" ->
                new ParticleCase(
                        763,
                        762,
                        0,
                        1,
                        1.9,
                        0,
                        0.5,
                        0,
                        1,
                        20,
                        0.125,
                        0,
                        List.of(3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4));
            case "consett" ->
                new ParticleCase(
                        38_000,
                        2280,
                        0,
                        1,
                        5,
                        0.15,
                        0.2,
                        0.1,
                        0.3,
                        5,
                        1,
                        0,
                        List.of(
                                1, 1, 1, 5, 4, 4, 6, 5, 11, 6, 15, 7, 32, 21, 19, 6, 31, 47, 9, 38, 25, 45, 20, 10, 9,
                                16, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0, 0, 1, 2, 1, 1, 0));
            case "large", "noisy" ->
                new ParticleCase(
                        1e6,
                        999_900,
                        50,
                        50,
                        0.35,
                        1.0 / 3,
                        0.2,
                        0,
                        0.3,
                        10,
                        1,
                        name.equals("noisy") ? 0.1 : 0,
                        List.of(
                                20, 60, 162, 185, 368, 421, 1210, 1776, 3586, 4576, 7882, 15274, 13244, 31285, 40058,
                                36335, 37351, 24801, 5136, 4955, 3115, 3823, 1348, 695, 570, 343, 98, 169, 43, 32));
            default -> throw new IllegalArgumentException("there is no outbreak " + name);
        };
    }

    double period() {
        return sigma > 0 ? 7 : 1;
    }

    ParticleFilter generated(int particles) {
        ParticleFilter filter = sigma > 0 ? new WeeklyOnsetsParticles() : new DailyPrevalenceParticles();
        filter.set(Map.of(
                "N",
                size,
                "beta",
                beta,
                "gamma",
                gamma,
                "iota",
                iota,
                "rho",
                rho,
                "k",
                dispersion,
                "h",
                step,
                "n",
                (double) particles));
        filter.setInitial("S", susceptible);
        filter.setInitial("I", infectious);
        if (sigma > 0) {
            filter.set("sigma", sigma);
            filter.set("noise", noise);
            filter.setInitial("E", exposed);
        }
        return filter;
    }

    /**
     * Returns the log-likelihood. The rates change slightly with the seed, as they would during a fit, so that the
     * filter cannot reuse its sampling tables from the previous run.
     */
    double run(ParticleFilter filter, int seed) {
        double nudge = 1 + 1e-6 * (seed % 2);
        filter.set(
                sigma > 0
                        ? Map.of("s", (double) seed, "gamma", gamma * nudge, "sigma", sigma * nudge)
                        : Map.of("s", (double) seed, "gamma", gamma * nudge));
        filter.start(0);
        double[] row = new double[1];
        for (int k = 0; k < reports.size(); k++) {
            row[0] = reports.get(k);
            filter.update((k + 1) * period(), row);
        }
        return filter.logLikelihood();
    }
}
