package org.episcope.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Job;
import org.episcope.estimation.Settings;
import org.episcope.estimation.SplitTable;
import org.episcope.runtime.CompiledClass;
import org.episcope.runtime.Observer;
import scala.Tuple2;

/**
 * Runs a {@link Job} on each series of a Spark table. The results are the same as those of the {@code episcope}
 * command, however the table is partitioned.
 *
 * <pre>{@code
 * SparkResult result = new SparkJob(Settings.of("--by", "town", "--smooth"), RtFilter::new).estimate(table);
 * result.rows().write().parquet("rt");
 * result.messages().show();
 * }</pre>
 *
 * <p>Each method finishes its work before it returns. It throws {@link IllegalArgumentException} for a setting that is
 * invalid or needs all series at once, and {@link DataException} if the table as a whole cannot be read. A series that
 * fails is named in the result's messages, and the others still run.
 */
public final class SparkJob {
    /**
     * The limit on the sample that {@link SplitTable} needs. The sample has a few rows for each distinct time, so a
     * larger one suggests that the times are not those of regular reports.
     */
    private static final int MOST_SAMPLED_ROWS = 200_000;

    /** This many series are read together, so that they share the cost of parsing the sample. */
    private static final int SERIES_AT_ONCE = 50;

    /** Each core gets this many tasks, so that one slow task keeps the others waiting only briefly. */
    private static final int TASKS_FOR_EACH_CORE = 8;

    private final Settings settings;
    private final List<Observers> models;
    private final Job job;

    /**
     * A serializable supplier of new observers, such as {@code SeirFilter::new}, or {@code compiled::get} for a
     * {@link CompiledClass}.
     */
    public interface Observers extends Supplier<Observer>, Serializable {}

    /**
     * Creates a job from the command's options, which must include {@code --by} to identify the series. Any files that
     * the options name are read now, on the driver.
     */
    public SparkJob(Settings settings, Observers observers) {
        this(settings, List.of(observers));
    }

    /** Takes several models, whose forecasts are combined. */
    public SparkJob(Settings settings, List<Observers> models) {
        this.settings = settings.withFilesRead();
        this.models = List.copyOf(models);
        job = new Job(this.settings, this.models);
    }

    /** Returns each series' estimates. */
    public SparkResult estimate(Dataset<Row> table) {
        return run(Job.Command.ESTIMATE, table, ',');
    }

    /** Returns each series' fitted values. */
    public SparkResult fit(Dataset<Row> table) {
        return run(Job.Command.FIT, table, ',');
    }

    /** Returns each series' forecast. */
    public SparkResult forecast(Dataset<Row> table) {
        return run(Job.Command.FORECAST, table, ',');
    }

    /** Returns the scores of the past forecasts, pooled over all series. */
    public SparkResult backtest(Dataset<Row> table) {
        return run(Job.Command.BACKTEST, table, ',');
    }

    /**
     * Throws if the settings cannot be run on a cluster. This needs no table, so it can be called before one is opened.
     */
    void check(Job.Command command) {
        SplitTable.check(job, command);
    }

    SparkResult run(Job.Command command, Dataset<Row> table, char separator) {
        List<String> columns = List.of(table.columns());
        Dataset<Row> texts = asText(table);
        List<List<String>> firstRows = texts.takeAsList(SplitTable.FIRST_ROWS).stream()
                .map(row -> List.of(cells(row)))
                .toList();
        SplitTable roles = SplitTable.of(job, command, columns, separator, firstRows);
        JavaSparkContext context = JavaSparkContext.fromSparkContext(table.rdd().context());
        // Each row keeps its position in the table, because the order can matter, as when week 1 follows week 52.
        JavaPairRDD<Long, String[]> rows =
                texts.javaRDD().mapToPair(row -> new Tuple2<>(row.getLong(row.size() - 1), cells(row)));
        SplitTable split =
                roles.withSample(job, sample(rows, context.broadcast(new Shipment(settings, models, roles))));
        Broadcast<Shipment> shipment = context.broadcast(new Shipment(settings, models, split));
        JavaRDD<String[]> pieces = rows.flatMapToPair(row ->
                        shipment.value().table().seriesOf(List.of(row._2())).stream()
                                .map(series -> new Tuple2<>(SplitTable.csvLine(series) + "\n" + series, row))
                                .iterator())
                .groupByKey(Math.max(rows.getNumPartitions(), TASKS_FOR_EACH_CORE * context.defaultParallelism()))
                .values()
                .mapPartitions(series -> batches(series, shipment.value()))
                .flatMap(List::iterator)
                .persist(StorageLevel.MEMORY_AND_DISK());
        return new SparkResult(table.sparkSession(), command, split.seriesColumns(), job.description(), pieces);
    }

    /** Casts every column to text, and adds a last column that increases with the row's position. */
    private static Dataset<Row> asText(Dataset<Row> table) {
        // Names are replaced by positions, since a header may hold any character, or one name twice.
        String[] positions = IntStream.range(0, table.columns().length)
                .mapToObj(c -> "c" + c)
                .toArray(String[]::new);
        return table.toDF(positions)
                .select(Stream.concat(
                                Stream.of(positions)
                                        .map(name -> functions.col(name).cast(DataTypes.StringType)),
                                Stream.of(functions.monotonically_increasing_id()))
                        .toArray(Column[]::new));
    }

    private static String[] cells(Row row) {
        return IntStream.range(0, row.size() - 1)
                .mapToObj(c -> row.isNullAt(c) ? "" : row.getString(c))
                .toArray(String[]::new);
    }

    /**
     * Collects the sample, in the table's order. It has the row of highest priority for each key of
     * {@link SplitTable#evidence}.
     */
    private static List<List<String>> sample(JavaPairRDD<Long, String[]> rows, Broadcast<Shipment> roles) {
        List<Tuple2<Long, String[]>> sample = rows.flatMapToPair(row ->
                        roles.value().table().evidence(List.of(row._2())).entrySet().stream()
                                .map(piece -> new Tuple2<>(piece.getKey(), new Tuple2<>(piece.getValue(), row)))
                                .iterator())
                .reduceByKey((a, b) -> (a._1().equals(b._1()) ? a._2()._1() < b._2()._1() : a._1() > b._1()) ? a : b)
                .map(piece -> piece._2()._2())
                .take(MOST_SAMPLED_ROWS + 1);
        if (sample.size() > MOST_SAMPLED_ROWS)
            throw new DataException("the table has over " + MOST_SAMPLED_ROWS
                    + " distinct times; cut its times to days, or name the time column with --time");
        return inOrder(sample);
    }

    private static List<List<String>> inOrder(Iterable<Tuple2<Long, String[]>> rows) {
        Map<Long, List<String>> sorted = new TreeMap<>();
        rows.forEach(row -> sorted.put(row._1(), List.of(row._2())));
        return List.copyOf(sorted.values());
    }

    /** Runs the series of a task a few at a time, so that no more than those are in memory. */
    private static Iterator<List<String[]>> batches(
            Iterator<Iterable<Tuple2<Long, String[]>>> series, Shipment shipment) {
        return Stream.generate(() -> {
                    List<List<List<String>>> batch = new ArrayList<>();
                    while (batch.size() < SERIES_AT_ONCE && series.hasNext()) batch.add(inOrder(series.next()));
                    return batch;
                })
                .takeWhile(batch -> !batch.isEmpty())
                .map(batch -> shipment.run(batch).stream().flatMap(Pieces::of).toList())
                .iterator();
    }
}
