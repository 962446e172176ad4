package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Samples a unimodal posterior with few likelihood evaluations. Unknowns whose distributions are far from normal are
 * first replaced by their {@link NormalScores}, and an {@link Emulator} is then fitted in those transformed
 * coordinates.
 */
final class Emulation {
    /** An unknown is replaced by its normal scores if its quantiles are this many standard deviations from normal ones. */
    private static final double MARKED_DEPARTURE = 0.4;

    /**
     * The error that the emulator may have in the log-density, per unknown. The total tolerance grows with the number
     * of unknowns, because the error is spread over all of them.
     */
    private static final double ERROR_FOR_EACH_UNKNOWN = 0.07;

    /**
     * The limit on the emulator's error divided by the square root of the number of exact evaluations. That ratio
     * approximates the error of a posterior mean, in posterior standard deviations.
     */
    private static final double STANDARD_ERROR = 0.03;

    /**
     * The smallest acceptable ratio of effective sample size to number of draws from a fitted Student t proposal. A
     * normal posterior gives about 0.8. A posterior with a much lower ratio, such as a curved ridge, may extend beyond
     * all the points that the emulator was fitted to.
     */
    private static final double NEARLY_NORMAL = 0.5;

    private static final int FEWEST_ROUNDS = 3;
    private static final int MOST_MOVES = 3;

    /** The highest mode that was found, in the original coordinates. */
    final ModeSearch.Mode mode;

    /**
     * The posterior in the transformed coordinates. The sampler below draws from it, and keeps every exact evaluation.
     */
    final Objective posterior;

    final ImportanceSampler sampler;

    /** The normal approximation at the mode, which is valid in the transformed coordinates too. */
    private final Proposal normal;

    private final List<NormalScores> changes = new ArrayList<>();
    private final List<Point> onProfiles = new ArrayList<>();
    private final int[] leastNormal;

    /** Profiles each unknown around a mode that {@code search} has found, and chooses the transformed coordinates. */
    Emulation(Objective original, ModeSearch.Mode found, ModeSearch search, Random random) {
        List<Integer> all = IntStream.range(0, original.size()).boxed().toList();
        ModeSearch.Mode best = found;
        List<Profile> profiles = profiles(original, best, all, search);
        // A profile may pass through a higher mode than the search found. If so, start again from that mode.
        for (int round = 0; round < MOST_MOVES; round++) {
            Point highest = profiles.stream()
                    .flatMap(profile -> profile.points().stream())
                    .min(Comparator.comparingDouble(Point::value))
                    .orElseThrow();
            if (highest.value() > best.point().value() - 1) break;
            best = search.descendFrom(highest);
            profiles = profiles(original, best, all, search);
        }
        mode = best;
        normal = mode.proposal();
        Objective changed = original;
        leastNormal = profiles.stream()
                .limit(Emulator.MOST_IN_CUBES)
                .mapToInt(profile -> profile.unknown)
                .toArray();
        while (true) {
            List<Integer> marked = profiles.stream()
                    .filter(profile -> profile.departure() > MARKED_DEPARTURE)
                    .map(profile -> profile.unknown)
                    .toList();
            if (!marked.isEmpty()) profiles.get(0).refine();
            profiles.forEach(profile -> profile.points().stream()
                    .filter(point -> !onProfiles.contains(point))
                    .forEach(onProfiles::add));
            if (marked.isEmpty()) break;
            NormalScores change = new NormalScores(changed, normal, profiles.get(0));
            changes.add(change);
            onProfiles.replaceAll(change::transformed);
            changed = change;
            if (marked.size() == 1) break;
            // Transforming one unknown can also make those correlated with it more normal, so profile them again.
            ModeSearch.Mode centre = new ModeSearch.Mode(changed.at(mode.point().z()), normal);
            profiles = profiles(changed, centre, marked.subList(1, marked.size()), search);
        }
        posterior = changed;
        sampler = new ImportanceSampler(changed, random);
    }

    /** Returns the profiles of some unknowns, the least normal first. */
    private static List<Profile> profiles(
            Objective of, ModeSearch.Mode centre, List<Integer> unknowns, ModeSearch search) {
        return unknowns.parallelStream()
                .map(i -> new Profile(of, centre.proposal(), centre.point(), i, search.priorWidth(i)))
                .sorted(Comparator.comparingDouble(profile -> -profile.departure()))
                .toList();
    }

    /**
     * Returns weighted draws in the transformed coordinates. They come from the emulator as soon as it is accurate
     * enough, or from the exact evaluations as soon as their effective sample size is large enough. The result is empty
     * if the posterior is too far from normal for either.
     */
    Optional<WeightedPoints> sample(Posterior.Work work) {
        int size = posterior.size();
        int batch = Math.max(Emulator.terms(size) / 3, work.affordable() / 4);
        // Where evaluations are cheap, a larger sample is worth their cost.
        double sufficient = Math.max(ImportanceSampler.SUFFICIENT * work.effort(), 4 * work.affordable());
        List<Point> drawn = sampler.points();
        Proposal proposal = normal;
        double error = ERROR_FOR_EACH_UNKNOWN * size / 2;
        for (int round = 1;
                round <= FEWEST_ROUNDS || drawn.size() < Math.min(work.runs(), sufficient / NEARLY_NORMAL * 1.25);
                round++) {
            sampler.draw(proposal, Math.max(batch, drawn.size() / 3));
            Emulator emulator = new Emulator(
                    Stream.concat(onProfiles.stream(), drawn.stream()).toList(), proposal, leastNormal, error);
            error = emulator.error;
            WeightedPoints rough = emulator.sample(proposal, Emulator.DRAWS / 8, drawn);
            // If a few distant points get most of the weight, the emulator is wrong there. The next proposal is then
            // fitted to the exact evaluations instead.
            proposal = rough.effectiveSize() > 10 * size
                    ? new Proposal(rough.mean(), rough.covariance())
                    : sampler.fitted();
            if (round > FEWEST_ROUNDS && emulator.error > 2 * ERROR_FOR_EACH_UNKNOWN * size) break;
            double tolerance = Math.min(ERROR_FOR_EACH_UNKNOWN * size, STANDARD_ERROR * Math.sqrt(drawn.size()));
            if (round >= FEWEST_ROUNDS
                    && emulator.error < tolerance
                    && sampler.effectiveSize() > NEARLY_NORMAL * drawn.size()) {
                WeightedPoints fine = emulator.sample(proposal, Emulator.DRAWS, drawn);
                if (fine.effectiveSize() > NEARLY_NORMAL * Emulator.DRAWS) return Optional.of(fine);
            }
            // With few unknowns, leave this case to the caller, whose local proposals find the ends of a curved ridge.
            if (size > Posterior.FEW_UNKNOWNS && sampler.effectiveSize() > sufficient)
                return Optional.of(sampler.weighed(1));
        }
        return Optional.empty();
    }

    /**
     * Returns whether a point, given in the original coordinates, lies in the bulk of the normal approximation once it
     * is transformed.
     */
    boolean covers(Point point) {
        Point moved = point;
        for (NormalScores change : changes) moved = change.transformed(moved);
        return normal.squaredDistance(moved.z()) < ModeSearch.SAME_MODE + posterior.size();
    }

    /** Converts draws from the transformed coordinates back to the original ones. */
    WeightedPoints original(WeightedPoints draws) {
        List<double[]> points = new ArrayList<>(draws.points());
        for (int k = changes.size() - 1; k >= 0; k--) points.replaceAll(changes.get(k)::original);
        return new WeightedPoints(points, draws.weights(), draws.effectiveSize());
    }
}
