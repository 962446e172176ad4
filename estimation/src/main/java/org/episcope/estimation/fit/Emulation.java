package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;

import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Samples a posterior that has one mode from few exact values. The unknowns that are far from normal are first replaced by
 * their {@link NormalScores}, and an {@link Emulator} is then fitted in those coordinates.
 */
final class Emulation {
    /** An unknown is replaced by its normal scores if its quantiles are this many standard deviations from normal ones. */
    private static final double MARKED_DEPARTURE = 0.4;

    /** The emulator's error in the log-density is spread over the unknowns, and each may have this much of it. */
    private static final double ERROR_FOR_EACH_UNKNOWN = 0.07;

    /** The emulator's error over the root of the number of exact values, which is about the error of a mean in standard deviations. */
    private static final double STANDARD_ERROR = 0.03;

    /**
     * Draws from a fitted Student distribution must keep this share of their number as effective sample size. A normal posterior
     * keeps about 0.8. One that keeps far less, such as a bent ridge, may reach beyond all the points that the emulator has seen.
     */
    private static final double NEARLY_NORMAL = 0.5;

private static final int FEWEST_ROUNDS = 3;
    private static final int MOST_MOVES = 3;

    /** The highest mode that was found, in the original coordinates. */
    final ModeSearch.Mode mode;
    
    

    /** The posterior in the new coordinates, and a sampler of it that keeps every exact value which was drawn. */
    final Objective posterior;

    final ImportanceSampler sampler;

    /** The mode's normal approximation, which holds in the new coordinates too. */
    private final Proposal normal;

    private final List<NormalScores> changes = new ArrayList<>();
    private final List<Point> onProfiles = new ArrayList<>();
    private final int[] leastNormal;

    /** Takes a mode, and the search that found it. */
    Emulation(Objective original, ModeSearch.Mode found, ModeSearch search, Random random) {
        List<Integer> all = IntStream.range(0, original.size()).boxed().toList();
        ModeSearch.Mode best = found;
        List<Profile> profiles = profiles(original, best, all, search);
        // A profile may cross a higher peak than the search has found.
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
            // Correlated unknowns share their departure, so the others are profiled again.
            ModeSearch.Mode centre = new ModeSearch.Mode(changed.at(mode.point().z()), normal);
            profiles = profiles(changed, centre, marked.subList(1, marked.size()), search);
        }
        posterior = changed;
        sampler = new ImportanceSampler(changed, random);
    }

    /** Returns the profiles of some unknowns, the least normal first. */
    private static List<Profile> profiles(Objective of, ModeSearch.Mode centre, List<Integer> unknowns, ModeSearch search) {
        return unknowns.parallelStream()
                .map(i -> new Profile(of, centre.proposal(), centre.point(), i, search.priorWidth(i)))
                .sorted(Comparator.comparingDouble(profile -> -profile.departure()))
                .toList();
    }

    /**
     * Returns draws in the new coordinates: from the emulator as soon as it is accurate, or else the exact values as soon as
     * they suffice. The result is empty if the posterior is too far from normal for either.
     */
    Optional<WeightedPoints> sample(Posterior.Work work) {
        int size = posterior.size();
        int batch = Math.max(Emulator.terms(size) / 3, work.affordable() / 4);
        List<Point> drawn = sampler.points();
        Proposal proposal = normal;
        double error = ERROR_FOR_EACH_UNKNOWN * size / 2;
        for (int round = 1; round <= FEWEST_ROUNDS || drawn.size() < Math.min(work.runs(), ImportanceSampler.SUFFICIENT / NEARLY_NORMAL * 1.25); round++) {
            sampler.draw(proposal, Math.max(batch, drawn.size() / 3));
            Emulator emulator = new Emulator(
                    Stream.concat(onProfiles.stream(), drawn.stream()).toList(), proposal, leastNormal, error);
            error = emulator.error;
            WeightedPoints rough = emulator.sample(proposal, Emulator.DRAWS / 8, drawn);
// An emulator that puts its mass on a few far points is wrong there, and needs more exact values.
            proposal = rough.effectiveSize() > 10 * size ? new Proposal(rough.mean(), rough.covariance()) : sampler.fitted();
            if (round > FEWEST_ROUNDS && emulator.error > 2 * ERROR_FOR_EACH_UNKNOWN * size) break;
            double tolerance = Math.min(ERROR_FOR_EACH_UNKNOWN * size, STANDARD_ERROR * Math.sqrt(drawn.size()));
            if (round >= FEWEST_ROUNDS
                    && emulator.error < tolerance
                    && sampler.effectiveSize() > NEARLY_NORMAL * drawn.size()) {
                WeightedPoints fine = emulator.sample(proposal, Emulator.DRAWS, drawn);
if (fine.effectiveSize() > NEARLY_NORMAL * Emulator.DRAWS) return Optional.of(fine);
            }
            // In few dimensions, the caller can do better: it looks for the ends of a bent ridge.
            if (size > Posterior.FEW_UNKNOWNS && sampler.effectiveSize() > ImportanceSampler.SUFFICIENT * work.effort())
                return Optional.of(sampler.weighed(1));
        }
        return Optional.empty();
    }

    /** Returns whether a point of the original posterior lies where the new coordinates expect mass. */
    boolean covers(Point point) {
        Point moved = point;
        for (NormalScores change : changes) moved = change.transformed(moved);
        return normal.squaredDistance(moved.z()) < ModeSearch.SAME_MODE + posterior.size();
    }

    /** Returns draws in the coordinates of the original posterior. */
    WeightedPoints original(WeightedPoints draws) {
        List<double[]> points = new ArrayList<>(draws.points());
        for (int k = changes.size() - 1; k >= 0; k--) points.replaceAll(changes.get(k)::original);
        return new WeightedPoints(points, draws.weights(), draws.effectiveSize());
    }
}
