package org.episcope.runtime.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;

/** The tables of a generated class: names and index lists, kept as text so that no method grows with the model. */
public final class Blueprint implements Description {
    private final Map<String, List<String>> lists;
    private final List<String> estimates;
    private final Map<String, Integer> positions = new HashMap<>();
    private final boolean[] counts;

    private Blueprint(Map<String, List<String>> lists) {
        this.lists = lists;
        estimates = Stream.of("states", "tracked", "derived")
                .flatMap(key -> list(key).stream())
                .toList();
        for (String name : estimates) positions.put(name, positions.size());
        counts = flags("counts", outputs().size());
    }

    /** Starts an empty blueprint. */
    public static Builder builder() {
        return new Builder();
    }

    /** Collects the tables. Giving a key again appends to it. */
    public static final class Builder {
        private final Map<String, List<String>> lists = new HashMap<>();

        private Builder() {}

        /** Appends the words of a text. */
        public Builder list(String key, String words) {
            return append(key, words.split(" ", -1));
        }

        /** Appends the lines of a text. */
        public Builder text(String key, String lines) {
            return append(key, lines.split("\n", -1));
        }

        private Builder append(String key, String[] entries) {
            lists.computeIfAbsent(key, unused -> new ArrayList<>()).addAll(Arrays.asList(entries));
            return this;
        }

        /** Finishes the blueprint. */
        public Blueprint build() {
            Map<String, List<String>> frozen = new HashMap<>();
            lists.forEach((key, list) -> frozen.put(key, List.copyOf(list)));
            return new Blueprint(frozen);
        }
    }

    List<String> list(String key) {
        return lists.getOrDefault(key, List.of());
    }

    String text(String key) {
        return list(key).isEmpty() ? "" : list(key).get(0);
    }

    int[] integers(String key) {
        List<String> words = list(key);
        int[] values = new int[words.size()];
        for (int i = 0; i < values.length; i++) values[i] = Integer.parseInt(words.get(i));
        return values;
    }

    int integer(String key) {
        return list(key).isEmpty() ? 0 : Integer.parseInt(text(key));
    }

    /** Reads entries such as {@code 0+1+2}. */
    int[][] groups(String key) {
        return list(key).stream()
                .map(group -> Stream.of(group.split("\\+", -1))
                        .filter(word -> !word.isEmpty())
                        .mapToInt(Integer::parseInt)
                        .toArray())
                .toArray(int[][]::new);
    }

    boolean[] flags(String key, int size) {
        boolean[] flags = new boolean[size];
        for (int index : integers(key)) flags[index] = true;
        return flags;
    }

    Noise[] noises() {
        return list("noise").stream().map(Noise::valueOf).toArray(Noise[]::new);
    }

    int position(String estimate) {
        Integer position = positions.get(estimate);
        return position == null ? find("estimate", estimates, estimate) : position;
    }

    static int find(String what, List<String> names, String name) {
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
        return text("model");
    }

    @Override
    public String observer() {
        return text("observer");
    }

    @Override
    public String kind() {
        return text("kind");
    }

    @Override
    public String timeUnit() {
        return text("timeUnit");
    }

    @Override
    public List<String> states() {
        return list("states");
    }

    @Override
    public List<String> parameters() {
        return list("parameters");
    }

    @Override
    public List<String> inputs() {
        return list("inputs");
    }

    @Override
    public List<String> outputs() {
        return list("outputs");
    }

    @Override
    public boolean isCount(int output) {
        return counts[output];
    }

    @Override
    public List<String> derived() {
        return list("derived");
    }

    @Override
    public List<String> rebuilt() {
        return list("rebuilt");
    }

    @Override
    public List<String> estimates() {
        return estimates;
    }

    @Override
    public List<Flow> flows() {
        List<Flow> flows = new ArrayList<>();
        for (String flow : list("flows")) {
            int colon = flow.indexOf(':');
            int arrow = flow.indexOf("->");
            flows.add(new Flow(
                    flow.substring(0, colon), end(flow.substring(colon + 1, arrow)), end(flow.substring(arrow + 2))));
        }
        return flows;
    }

    /** Snapshots name their owner by this. */
    @Override
    public String toString() {
        return model() + (observer().isEmpty() ? "" : "." + observer());
    }

    private int end(String state) {
        return state.isEmpty() ? -1 : position(state);
    }
}
