package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** A known series must come back whole from any layout, and the reader's advice must lead to it. */
class LayoutsTest {
    private record Read(List<String> values, List<String> messages) {}

    private static Read read(LaidOutTable table, Collection<String> options) {
        try {
            DataSet data = Tables.read(table.bytes, reader -> {
                options.stream()
                        .filter(table.options::containsKey)
                        .forEach(option -> table.options.get(option).accept(reader));
                return reader;
            });
            List<String> messages = new ArrayList<>(data.warnings());
            Series series = data.series(0);
            messages.addAll(series.warnings());
            return new Read(
                    series.prepared.steps().stream()
                            .map(step -> series.prepared.axis().label(step.at()) + "=" + step.ends(false)[0] + ","
                                    + step.ends(true)[0])
                            .toList(),
                    messages);
        } catch (DataException | IllegalArgumentException refused) {
            return new Read(List.of(), List.of(refused.getMessage()));
        }
    }

    @Property(seed = "27", tries = 400, shrinking = ShrinkingMode.OFF)
    void everyLayoutIsReadBackWhole(@ForAll long seed) throws IOException {
        LaidOutTable table = new LaidOutTable(seed);
        Read read = read(table, table.options.keySet());
        assertThat(read.values).as("%s%n%s", read.messages, table).containsExactlyElementsOf(table.expected);
    }

    /** The user starts without options, and adds each one that a message names and that is true of the table. */
    @Property(seed = "28", tries = 200, shrinking = ShrinkingMode.OFF)
    void theMessagesLeadToTheRightSeries(@ForAll long seed) throws IOException {
        LaidOutTable table = new LaidOutTable(seed);
        Set<String> given = new HashSet<>(Set.of(""));
        while (true) {
            Read read = read(table, given);
            Optional<String> next = table.options.keySet().stream()
                    .filter(option -> !given.contains(option)
                            && read.messages.stream().anyMatch(message -> message.contains(option)))
                    .findFirst();
            if (next.isEmpty()) {
                assertThat(read.values).as("%s%n%s", read.messages, table).containsExactlyElementsOf(table.expected);
                return;
            }
            given.add(next.get());
        }
    }
}
