package org.episcope.benchmarks;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.hipparchus.random.RandomDataGenerator;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times whole runs of the command, from the start of the process to its end, with the compiled model already cached.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 0)
@Measurement(iterations = 2)
@SuppressWarnings("NullAway.Init")
public class CommandBenchmark {
    private static final Path FOLDER = Path.of("benchmarks/target");

    /**
     * The case to run. A name such as {@code 557/2} means 557 series on 2 cores. The other cases are short, so each
     * measurement runs them ten times.
     */
    @Param({"empty", "rio", "557/2", "5570/2", "5570/1"})
    public String name;

    private ProcessBuilder command;

    static int repeats(String name) {
        return name.contains("/") ? 1 : 10;
    }

    @Setup
    public void prepare() throws IOException, InterruptedException {
        List<String> words = List.of("./episcope", "estimate", "rio-dengue", "examples/rio-dengue-cases.csv");
        String options = "";
        if (name.equals("empty")) {
            words = List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:+UseSerialGC",
                    "-cp",
                    "benchmarks/target/classes",
                    Empty.class.getName());
        } else if (name.contains("/")) {
            String[] parts = name.split("/", -1);
            run(new ProcessBuilder("./episcope", "estimate", "seir", table(1).toString(), "--by", "place"));
            words = List.of(
                    "./episcope",
                    "estimate",
                    "seir",
                    table(Integer.parseInt(parts[0])).toString(),
                    "--by",
                    "place",
                    "--out",
                    FOLDER.resolve("estimates.csv").toString());
            options = "-Xmx512m -XX:ActiveProcessorCount=" + parts[1];
        }
        command = new ProcessBuilder(words);
        command.environment().put("JAVA_OPTS", options);
        if (repeats(name) > 1) run(command);
    }

    /** Writes ten years of weekly counts with a yearly wave, in order of date, for towns of 3,000 to 3 million. */
    private static Path table(int series) throws IOException {
        Path file = FOLDER.resolve("series-" + series + ".csv");
        RandomDataGenerator random = new RandomDataGenerator(1);
        long[] people = IntStream.range(0, series)
                .mapToLong(place -> Math.round(3e3 * Math.pow(1e3, Math.pow(random.nextDouble(), 2))))
                .toArray();
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("date,place,N,cases\n");
            for (int week = 0; week < 520; week++) {
                for (int place = 0; place < series; place++) {
                    double mean =
                            1e-4 * people[place] * Math.exp(2 * Math.sin(2 * Math.PI * (week + place % 13) / 52.18));
                    out.write(LocalDate.of(2015, 1, 4).plusWeeks(week) + ",town " + place + "," + people[place] + ","
                            + random.nextPoisson(mean * random.nextGamma(10, 0.1)) + "\n");
                }
            }
        }
        return file;
    }

    private static void run(ProcessBuilder builder) throws IOException, InterruptedException {
        Process process = builder.redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .redirectError(FOLDER.resolve("command.log").toFile())
                .start();
        if (process.waitFor() != 0)
            throw new IllegalStateException(builder.command() + " failed; see " + FOLDER.resolve("command.log"));
    }

    @Benchmark
    public void command() throws IOException, InterruptedException {
        for (int run = 0; run < repeats(name); run++) run(command);
    }

    @TearDown
    public void tidy() throws IOException {
        Files.deleteIfExists(FOLDER.resolve("estimates.csv"));
    }

    /** A program that does nothing. */
    public static final class Empty {
        private Empty() {}

        public static void main(String[] arguments) {}
    }
}
