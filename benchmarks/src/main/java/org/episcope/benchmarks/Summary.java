package org.episcope.benchmarks;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the benchmarks, and prints each ratio beside its target. */
public final class Summary {
    private final Map<String, Double> nanoseconds = new LinkedHashMap<>();

    private Summary() {}

    /**
     * Runs the benchmarks that match the first argument, a regular expression. Any further arguments name the cases.
     */
    public static void main(String[] arguments) throws RunnerException {
        OptionsBuilder options = new OptionsBuilder();
        options.include(arguments.length == 0 ? ".*" : arguments[0])
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .output("benchmarks/target/jmh.log");
        if (arguments.length > 1) options.param("name", Arrays.copyOfRange(arguments, 1, arguments.length));
        System.out.println("Measuring; JMH's own output goes to benchmarks/target/jmh.log");
        Summary summary = new Summary();
        for (RunResult result : new Runner(options.build()).run()) summary.add(result);
        summary.printTargets();
    }

    /** Records and prints a benchmark's median time. The median is robust to other processes on a shared machine. */
    private void add(RunResult result) {
        String benchmark = result.getParams().getBenchmark();
        String name = benchmark.substring(benchmark.lastIndexOf('.') + 1) + " "
                + Objects.requireNonNullElse(result.getParams().getParam("name"), "");
        double median = result.getPrimaryResult().getStatistics().getPercentile(50);
        if (name.startsWith("command"))
            median /= CommandBenchmark.repeats(result.getParams().getParam("name"));
        nanoseconds.put(name.strip(), median);
        boolean isUpdate = name.startsWith("update") || name.startsWith("states") || name.startsWith("derivative");
        String bytes = !isUpdate
                ? ""
                : String.format(
                        Locale.ROOT,
                        "%10.2f bytes",
                        Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                                .getScore());
        System.out.printf(
                Locale.ROOT,
                "%-28s %14.1f %s %s%n",
                name,
                isUpdate ? median : median / 1e6,
                isUpdate ? "ns" : "ms",
                bytes);
    }

    private void printTargets() {
        System.out.println();
        ratio("update seir/hipparchus", "update seir/generated", "at least 35");
        ratio("update seir/ejml", "update seir/generated", "at least 3");
        ratio("update seir/generated", "update seir/hand", "none");
        ratio("update ages/hipparchus", "update ages/generated", "at least 5");
        ratio("update ages/ejml", "update ages/generated", "at least 2");
        for (String kind : List.of("highGain", "placed", "interval"))
            ratio("update " + kind + "/generated", "update " + kind + "/hand", "at most 1.2");
        ratio("update usual/hipparchus", "update usual/generated", "none");
        ratio("update stiff/explicit", "update stiff/generated", "at least 10");
        for (String outbreak : List.of("school", "consett", "large")) {
            ratio(
                    "plain " + outbreak + "/5000",
                    "oneCore " + outbreak + "/5000",
                    outbreak.equals("large") ? "at least 1.5" : "at least 2.7");
            ratio("plain " + outbreak + "/500", "oneCore " + outbreak + "/500", "at least 1");
            ratio("oneCore " + outbreak + "/5000", "twoCores " + outbreak + "/5000", "none");
        }
        ratio("plain noisy/5000", "oneCore noisy/5000", "none");
        ratio("plain measles/5000", "oneCore measles/5000", "at least 1.8");
        ratio("oneCore school/50000", "oneCore school/5000", "about 10");
        ratio("generate stages/12", "generate stages/2", "at most 4");
        ratio("command rio", "command empty", "none");
        ratio("command 5570/2", "command 557/2", "at most 11");
        ratio("command 5570/1", "command 5570/2", "none");
    }

    private void ratio(String above, String below, String target) {
        double ratio = nanoseconds.getOrDefault(above, Double.NaN) / nanoseconds.getOrDefault(below, Double.NaN);
        if (!Double.isNaN(ratio))
            System.out.printf(Locale.ROOT, "%-26s / %-26s %8.2f   target: %s%n", above, below, ratio, target);
    }
}
