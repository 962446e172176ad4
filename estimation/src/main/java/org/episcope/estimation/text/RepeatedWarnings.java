package org.episcope.estimation.text;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Passes on the warnings of many series. Of those that differ only in their numbers, it gives the first few and sums up the rest. */
public final class RepeatedWarnings {
    private static final int SHOWN = 3;

    private final Consumer<String> sink;
    private final Map<String, List<String>> series = new LinkedHashMap<>();
    private final Map<String, String> examples = new LinkedHashMap<>();

    public RepeatedWarnings(Consumer<String> sink) {
        this.sink = sink;
    }

    /** Adds the warnings of one series, which {@code group} identifies by its values in the {@code --by} columns. */
    public void add(List<String> group, List<String> warnings) {
        String name = group.stream().filter(part -> !part.isEmpty()).collect(Collectors.joining(", "));
        for (String warning : warnings) {
            String kind = warning.replaceAll("\\d[-\\d.e%]*(?:(?:, | and | to )\\d[-\\d.e%]*)*(?: and \\d+ more)?", "")
                    .replaceAll("s\\b|\\s+", "");
            List<String> names = series.computeIfAbsent(kind, unused -> new ArrayList<>());
            if (names.isEmpty() || !names.get(names.size() - 1).equals(name)) names.add(name);
            if (names.size() <= SHOWN) sink.accept((group.isEmpty() ? "" : Text.quote(name) + ": ") + warning);
            else examples.putIfAbsent(kind, warning);
        }
    }

    /** Names the series whose warnings were held back. */
    public void finish() {
        examples.forEach((kind, example) -> {
            List<String> rest = series.getOrDefault(kind, List.of()).stream()
                    .skip(SHOWN)
                    .map(Text::quote)
                    .toList();
            sink.accept(
                    rest.size() == 1
                            ? rest.get(0) + ": " + example
                            : rest.size() + " more series, " + Text.list(rest, 12)
                                    + ", have a similar warning. That of the first of them is: " + example);
        });
    }
}
