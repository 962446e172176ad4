package org.episcope.spark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.episcope.estimation.Settings;
import org.episcope.runtime.CompiledClass;
import org.episcope.runtime.Observer;

/** The program for {@code spark-submit}. Its exit status is the command's: 0 for done, 1 for a bad model or bad data, and 2 for bad usage. */
public final class Submit {
    private static final int MOST_SHOWN = 10;

    private Submit() {}

    /** Runs a command on the cluster. */
    public static void main(String[] arguments) throws InterruptedException {
        int status;
        try {
            status = run(Submission.of(arguments));
        } catch (Exception failure) {
            if (failure instanceof InterruptedException interrupted) throw interrupted;
            // Spark wraps what an executor throws, and its own exceptions are checked ones that no method declares.
            Throwable cause = failure;
            while (cause instanceof SparkException && cause.getCause() != null) cause = cause.getCause();
            System.err.println("error: "
                    + String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
            status = cause instanceof IllegalArgumentException ? 2 : 1;
        }
        if (status != 0) System.exit(status);
    }

    private static int run(Submission asked) throws IOException, InterruptedException {
        List<SparkJob.Observers> models = new ArrayList<>();
        try (PackedCommand command = new PackedCommand()) {
            for (String model : asked.models()) {
                Optional<CompiledClass<?>> compiled = command.compile(model, asked.observer());
                if (compiled.isEmpty()) return 1;
                CompiledClass<?> made = compiled.get();
                models.add(() -> (Observer) made.get());
            }
        }
        SparkJob job = new SparkJob(asked.settings(), models);
        job.check(asked.command());
        SparkSession session = SparkSession.builder()
                .appName("episcope " + asked.command().name().toLowerCase(Locale.ROOT))
                .getOrCreate();
        try {
            String messages = asked.out() + "-messages";
            for (String folder : List.of(asked.out(), messages)) {
                org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(folder);
                if (path.getFileSystem(session.sparkContext().hadoopConfiguration())
                        .exists(path))
                    throw new IllegalArgumentException(
                            "will not write over " + folder + "; remove it, or choose another --out");
            }
            SparkResult result = read(session, job, asked);
            if (asked.out().endsWith(".parquet")) result.rows().write().parquet(asked.out());
            else result.csv().write().text(asked.out());
            result.messagesAsCsv().write().text(messages);
            Dataset<Row> said = result.messages();
            Column level = said.col(said.columns()[said.columns().length - 2]);
            said.filter(level.notEqual("note"))
                    .sort(level)
                    .takeAsList(MOST_SHOWN)
                    .forEach(Submit::show);
            System.err.println("wrote " + asked.out() + ", and every message to " + messages);
            if (result.failed() > 0) System.err.println("error: " + result.failed() + " series failed");
            return result.failed() > 0 ? 1 : 0;
        } finally {
            session.stop();
        }
    }

    private static void show(Row message) {
        int level = message.size() - 2;
        String series = IntStream.range(0, level).mapToObj(message::getString).collect(Collectors.joining(", "));
        System.err.println((message.getString(level) + ": `" + series + "`: " + message.getString(level + 1))
                .replaceAll("\\p{Cntrl}", " "));
    }

    /**
     * Reads the data and runs the job. The data are Parquet if their name ends in {@code .parquet}, and otherwise CSV,
     * whose separator is taken to be the one that is most frequent in the header.
     */
    private static SparkResult read(SparkSession session, SparkJob job, Submission asked) {
        if (asked.data().matches("(?i).*\\.parquet/?"))
            return job.run(asked.command(), session.read().parquet(asked.data()), ',');
        String header = session.read().textFile(asked.data()).takeAsList(1).stream()
                .findFirst()
                .orElse("");
        char separator = Stream.of(',', ';', '\t', '|')
                .max(Comparator.comparingLong(
                        mark -> header.chars().filter(c -> c == mark).count()))
                .orElseThrow();
        String encoding = asked.settings().all(Settings.Option.ENCODING).stream()
                .filter(name -> !name.contains("="))
                .findFirst()
                .orElse("UTF-8");
        session.conf().set("spark.sql.legacy.javaCharsets", true);
        Dataset<Row> table = session.read()
                .option("header", true)
                .option("sep", String.valueOf(separator))
                .option("escape", "\"")
                .option("encoding", encoding)
                .option("enforceSchema", false)
                .option("mode", "FAILFAST")
                .csv(asked.data());
        return job.run(asked.command(), table, separator);
    }
}
