package org.episcope.runtime.internal.model;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;

/**
 * The description of a model as it was written, before its stages and delays were expanded. It also maps each estimate
 * to its position in the expanded description.
 */
final class VisibleNames implements Description {
    /** The position among the full description's estimates of each estimate here. */
    final int[] estimatePositions;

    private final ClassLayout full;
    private final Expansion expansion;
    private final List<String> derived;
    private final List<String> estimates;

    VisibleNames(ClassLayout full, Expansion expansion) {
        this.full = full;
        this.expansion = expansion;
        long sums =
                expansion.stages().stream().filter(stages -> stages.size() > 1).count();
        derived = full.derived().subList(0, full.derived().size() - (int) sums);
        estimates = Stream.of(expansion.compartments(), full.observer.tracked(), derived)
                .flatMap(List::stream)
                .toList();
        estimatePositions = estimates.stream().mapToInt(full::position).toArray();
    }

    @Override
    public Description expanded() {
        return full;
    }

    @Override
    public List<String> states() {
        return expansion.compartments();
    }

    @Override
    public List<Flow> flows() {
        return expansion.flows();
    }

    @Override
    public List<String> derived() {
        return derived;
    }

    @Override
    public List<String> estimates() {
        return estimates;
    }

    @Override
    public String model() {
        return full.model();
    }

    @Override
    public String observer() {
        return full.observer();
    }

    @Override
    public String kind() {
        return full.kind();
    }

    @Override
    public String timeUnit() {
        return full.timeUnit();
    }

    @Override
    public Optional<LocalDate> origin() {
        return full.origin();
    }

    @Override
    public List<String> parameters() {
        return full.parameters();
    }

    @Override
    public List<String> inputs() {
        return full.inputs();
    }

    @Override
    public List<String> outputs() {
        return full.outputs();
    }

    @Override
    public List<String> rebuilt() {
        return full.rebuilt();
    }

    @Override
    public boolean isOptional(String output) {
        return full.isOptional(output);
    }

    @Override
    public Optional<String> fromData(String parameter) {
        return full.fromData(parameter);
    }

    @Override
    public boolean isDate(String parameter) {
        return full.isDate(parameter);
    }

    @Override
    public InputKind inputKind(int input) {
        return full.inputKind(input);
    }

    @Override
    public boolean isCount(int output) {
        return full.isCount(output);
    }

    @Override
    public String toString() {
        return full.toString();
    }
}
