package org.episcope.runtime.internal.model;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.internal.numerics.Indices;

/** The layout of one generated class, which all its instances share. */
public final class ClassLayout implements Description {
    public final ModelLayout model;
    public final ObserverLayout observer;
    public final SwitchLayout switches;
    public final View view;
    final ArraySizes sizes;

    private final List<String> estimates = new ArrayList<>();
    private final List<String> readOnlyEstimates = Collections.unmodifiableList(estimates);
    private final Map<String, Integer> positions = new HashMap<>();
    private final boolean[] counts;
    private final Optional<LocalDate> origin;

    /** Joins the parts. */
    public ClassLayout(
            ModelLayout model, Expansion expansion, ObserverLayout observer, SwitchLayout switches, ArraySizes sizes) {
        this.switches = switches;
        origin = Optional.of(model.time().origin())
                .filter(date -> !date.isEmpty())
                .map(LocalDate::parse);
        this.model = model;
        this.observer = observer;
        this.sizes = sizes;
        estimates.addAll(model.states());
        estimates.addAll(observer.tracked());
        estimates.addAll(model.derived());
        for (String name : estimates) positions.put(name, positions.size());
        counts = Indices.mask(model.counts(), model.outputs().size());
        view = new View(this, expansion);
    }

    /** Returns the position of a name in {@link #estimates()}, and throws if there is no such name. */
    int position(String estimate) {
        Integer position = positions.get(estimate);
        return position == null ? find("estimate", estimates, estimate) : position;
    }

    /** Returns the position of a name in a list, and throws if it is absent. {@code what} names the kind of entry. */
    public static int find(String what, List<String> names, String name) {
        int index = names.indexOf(name);
        if (index < 0) {
            String known = String.join(", ", names.subList(0, Math.min(names.size(), 20)));
            throw new IllegalArgumentException("there is no " + what + " `" + name + "`; the model has "
                    + (names.isEmpty() ? "none" : known + (names.size() > 20 ? ", ..." : "")));
        }
        return index;
    }

    @Override
    public String model() {
        return model.name();
    }

    @Override
    public String observer() {
        return observer.name();
    }

    @Override
    public String kind() {
        return observer.kind();
    }

    @Override
    public String timeUnit() {
        return model.time().unit();
    }

    @Override
    public List<String> states() {
        return model.states();
    }

    @Override
    public List<String> parameters() {
        return model.parameters();
    }

    @Override
    public List<String> inputs() {
        return model.inputs().names();
    }

    @Override
    public List<String> outputs() {
        return model.outputs();
    }

    @Override
    public List<String> derived() {
        return model.derived();
    }

    @Override
    public List<String> rebuilt() {
        return observer.rebuilt();
    }

    @Override
    public List<Flow> flows() {
        return model.flows();
    }

    @Override
    public Optional<LocalDate> origin() {
        return origin;
    }

    @Override
    public boolean isOptional(String output) {
        return model.table().optionalOutputs().contains(output);
    }

    @Override
    public Optional<String> fromData(String parameter) {
        int position = model.table().parameters().indexOf(parameter);
        return position < 0
                ? Optional.empty()
                : Optional.of(model.table().sources().get(position));
    }

    @Override
    public boolean isDate(String parameter) {
        return model.time().dateParameters().contains(parameter);
    }

    @Override
    public InputKind inputKind(int input) {
        if (model.inputs().held().contains(input)) return InputKind.HELD;
        return model.inputs().counted().contains(input) ? InputKind.COUNTED : InputKind.LINE;
    }

    @Override
    public boolean isCount(int output) {
        return counts[output];
    }

    @Override
    public List<String> estimates() {
        return readOnlyEstimates;
    }

    /** Returns the name that identifies this class in a snapshot. */
    @Override
    public String toString() {
        return model() + (observer().isEmpty() ? "" : "." + observer());
    }
}
