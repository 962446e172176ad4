package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.episcope.generator.model.Influence;

/** Finds a model's equilibria and their local stability. */
final class Equilibria {
    /**
     * With more infected compartments than this, there is no search for boundary equilibria, at which only some of them
     * are positive.
     */
    private static final int MOST_SEARCHED = 24;

    private Equilibria() {}

    /**
     * An equilibrium that was found numerically.
     *
     * @param judged the states that are stationary there, which are those used to judge its stability
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Found(String kind, double[] state, List<Integer> judged) {}

    static List<Found> of(AutonomousSystem frozen, List<Integer> infected, Optional<DiseaseFree> diseaseFree) {
        List<Found> found = new ArrayList<>();
        List<Integer> all = IntStream.range(0, frozen.states.size()).boxed().toList();
        if (diseaseFree.isEmpty()) {
            Relaxation.settle(frozen, frozen.numbers(frozen.starts), all)
                    .ifPresent(state -> found.add(new Found("steady", state, all)));
            return found;
        }
        DiseaseFree free = diseaseFree.get();
        double[] rates = frozen.rates(free.state());
        if (free.isAtRest() && infected.stream().allMatch(i -> rates[i] == 0))
            found.add(new Found("disease-free", free.state(), all));
        List<Integer> core =
                Influence.on(infected.stream().map(frozen.states::get).toList(), frozen.states, frozen.rates);
        List<Integer> rest = all.stream().filter(i -> !core.contains(i)).toList();
        for (double[] state : endemic(frozen, infected, core, free.state())) {
            Optional<double[]> settled = Relaxation.settle(frozen, state, rest);
            double[] whole = settled.orElse(state);
            if (settled.isEmpty())
                rest.forEach(i -> whole[i] = Relaxation.settle(
                                frozen,
                                state,
                                Influence.on(List.of(frozen.states.get(i)), frozen.states, frozen.rates).stream()
                                        .filter(rest::contains)
                                        .toList())
                        .map(own -> own[i])
                        .orElse(Double.POSITIVE_INFINITY));
            found.add(new Found("endemic", whole, settled.isPresent() ? all : core));
        }
        return found;
    }

    private static List<double[]> endemic(
            AutonomousSystem frozen, List<Integer> infected, List<Integer> core, double[] diseaseFree) {
        Endemic search = new Endemic(frozen, infected, core);
        double[] typical = frozen.typicalState();
        double size = Arrays.stream(typical).map(Math::abs).max().orElse(1);
        List<double[]> found = new ArrayList<>();
        Consumer<double[]> keep = state -> {
            boolean present = infected.stream().anyMatch(i -> state[i] > 1e-11 * size);
            if (present && frozen.inRange(state) && found.stream().noneMatch(other -> isSame(other, state)))
                found.add(state);
        };
        for (double factor : core.size() > 100 ? new double[] {1} : new double[] {1, 30, 0.01, 1e3}) {
            double[] guess = typical.clone();
            for (int i : core)
                guess[i] = infected.contains(i)
                        ? Math.min(factor * typical[i], 0.3 * Math.max(size, typical[i]))
                        : diseaseFree[i] > 0
                                ? diseaseFree[i] / (factor > 1 ? 10 : 2)
                                : factor > 1 ? size / 3 : typical[i];
            search.from(guess).ifPresent(keep);
        }
        for (List<Integer> present : strains(frozen, infected, found.isEmpty())) {
            double[] start = frozen.numbers(frozen.starts);
            infected.forEach(i -> start[i] = present.contains(i) ? typical[i] : 0);
            List<Integer> absent =
                    infected.stream().filter(i -> !present.contains(i)).toList();
            Relaxation.settle(
                            frozen,
                            start,
                            core.stream().filter(i -> !absent.contains(i)).toList())
                    .filter(state -> absent.stream().allMatch(i -> frozen.rates(state)[i] == 0))
                    .ifPresent(keep);
        }
        return found;
    }

    /**
     * Returns the strains: for each infected compartment, the set of infected compartments that an infection started
     * there spreads to. The set of all infected compartments is included only if {@code withAll} is true.
     */
    private static Set<List<Integer>> strains(AutonomousSystem frozen, List<Integer> infected, boolean withAll) {
        Set<List<Integer>> strains = new LinkedHashSet<>();
        if (withAll) strains.add(infected);
        double[] typical = frozen.typicalState();
        for (int first : infected.size() <= MOST_SEARCHED ? infected : List.<Integer>of()) {
            List<Integer> present = List.of(first);
            for (int before = 0; present.size() > before; ) {
                before = present.size();
                double[] state = typical.clone();
                for (int i : infected) state[i] = present.contains(i) ? typical[i] : 0;
                double[] rates = frozen.rates(state);
                present = infected.stream()
                        .filter(i -> state[i] != 0 || rates[i] > 0)
                        .toList();
            }
            if (present.size() < infected.size()) strains.add(present);
        }
        return strains;
    }

    static boolean isSame(double[] one, double[] other) {
        return IntStream.range(0, one.length)
                .allMatch(i -> Math.abs(one[i] - other[i]) <= 1e-6 * Math.abs(one[i]) + 1e-300);
    }

    /**
     * Builds the report on an equilibrium, given its closed forms and the theorem that proves its global stability, if
     * there is one.
     */
    static Analysis.Equilibrium describe(
            AutonomousSystem frozen,
            Found found,
            List<Integer> infected,
            Map<String, Shown> formulas,
            boolean isUnique,
            Optional<Analysis.Theorem> theorem) {
        double[] state = found.state;
        Stability stability = Stability.of(
                frozen,
                state,
                found.judged,
                infected.stream().filter(i -> state[i] == 0).toList());
        Map<String, Double> sums = new LinkedHashMap<>();
        for (int i = 0; i < state.length; i++) {
            double value = state[i] + 0.0;
            frozen.compartmentOf(frozen.names.get(i)).ifPresent(name -> sums.merge(name, value, Double::sum));
        }
        Map<String, Double> values = new LinkedHashMap<>();
        sums.forEach((name, sum) -> values.put(name, Double.isFinite(sum) ? sum : null));
        String verdict = theorem.isPresent() ? "stable" : stability.verdict();
        return new Analysis.Equilibrium(
                found.kind,
                values,
                formulas,
                verdict.equals("stable"),
                verdict,
                stability.eigenvalues(),
                isUnique,
                theorem.isPresent() ? "proved" : "undecided",
                theorem.map(Analysis.Theorem::lyapunov).orElse(null),
                theorem.map(Analysis.Theorem::conditions).orElse(List.of()));
    }
}
