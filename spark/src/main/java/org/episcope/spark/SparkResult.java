package org.episcope.spark;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.episcope.estimation.Job;
import org.episcope.estimation.Score;
import org.episcope.estimation.SplitTable;
import org.episcope.runtime.Description;
import org.jspecify.annotations.Nullable;

/** The two tables that a {@link SparkJob} gives. They are kept on the executors until {@link #release} is called. */
public final class SparkResult {
    private final SparkSession session;
    private final Job.Command command;
    private final List<String> seriesColumns;
    private final Description model;
    private final JavaRDD<String[]> pieces;

    /** For each series, or for a whole backtest, the command's CSV with its header. */
    private final JavaRDD<String[]> tables;

    private final long failed;

    SparkResult(
            SparkSession session,
            Job.Command command,
            List<String> seriesColumns,
            Description model,
            JavaRDD<String[]> pieces) {
        this.session = session;
        this.command = command;
        this.seriesColumns = seriesColumns;
        this.model = model;
        this.pieces = pieces;
        failed = ofKind(Set.of(Pieces.ERROR)).count();
        tables = command == Job.Command.BACKTEST ? pooledScores() : ofKind(Set.of(Pieces.ROWS));
    }

    private JavaRDD<String[]> ofKind(Set<String> kinds) {
        return pieces.filter(piece -> kinds.contains(Pieces.kind(piece)));
    }

    /**
     * Pools the backtest scores of all series on the driver, since each series has only a few. They are added in a
     * fixed order, so that rounding does not depend on the partitioning.
     */
    private JavaRDD<String[]> pooledScores() {
        List<String> outputs = model.outputs();
        List<Score> scores = ofKind(Set.of(Pieces.SCORE)).collect().stream()
                .sorted(Comparator.comparing((String[] piece) ->
                                outputs.indexOf(Pieces.score(piece).target()))
                        .thenComparing(piece -> Pieces.series(piece).toString()))
                .map(Pieces::score)
                .toList();
        List<String[]> all = new ArrayList<>();
        all.add(new String[] {Pieces.ROWS, SplitTable.pooled(scores)});
        return JavaSparkContext.fromSparkContext(pieces.context()).parallelize(all, 1);
    }

    /** Returns the number of series that failed. */
    public long failed() {
        return failed;
    }

    /**
     * Returns the command's result table, in no particular order. The series' names, the times and other labels are
     * strings. The other columns are numbers, rounded to ten digits as the command prints them. The values of a fit are
     * strings if any parameter of the model is a date.
     */
    public Dataset<Row> rows() {
        List<String> names = tables.take(1).stream()
                .map(table -> records(Pieces.text(table)).get(0))
                .findFirst()
                .orElse(seriesColumns);
        StructType schema = new StructType();
        boolean[] isText = new boolean[names.size()];
        for (int c = 0; c < isText.length; c++) {
            isText[c] = isText(c, names.get(c));
            boolean namesSeries = command != Job.Command.BACKTEST && c < seriesColumns.size();
            schema = schema.add(
                    namesSeries ? seriesColumns.get(c) : names.get(c),
                    isText[c] ? DataTypes.StringType : DataTypes.DoubleType);
        }
        return session.createDataFrame(
                tables.flatMap(table -> records(Pieces.text(table)).stream()
                        .skip(1)
                        .map(cells -> row(Pieces.series(table), cells, isText))
                        .iterator()),
                schema);
    }

    private boolean isText(int column, String name) {
        int own = column - seriesColumns.size();
        return switch (command) {
            case ESTIMATE -> own <= 0;
            case FIT -> own <= 0 || model.parameters().stream().anyMatch(model::isDate);
            case FORECAST -> own < 0 || !name.matches("(horizon|output_type_id|value)_*");
            case BACKTEST -> column < 2;
        };
    }

    private static List<List<String>> records(String csv) {
        return CsvReader.builder().ofCsvRecord(csv).stream()
                .map(CsvRecord::getFields)
                .toList();
    }

    /**
     * Builds a row. The series' names come from the original table and not from the CSV, which puts an apostrophe
     * before a name that a spreadsheet would read as a formula.
     */
    private static Row row(List<String> series, List<String> cells, boolean[] isText) {
        return RowFactory.create(IntStream.range(0, cells.size())
                .mapToObj(c -> c < series.size() ? series.get(c) : value(cells.get(c), isText[c]))
                .toArray());
    }

    private static @Nullable Object value(String cell, boolean isText) {
        if (isText) return cell;
        return cell.isEmpty() ? null : Double.valueOf(cell.replace("inf", "Infinity"));
    }

    /**
     * Returns a table of messages, with the columns that identify a series, {@code level} and {@code message}. The
     * level is {@code error} for a series that failed, and otherwise {@code warning} or {@code note}.
     */
    public Dataset<Row> messages() {
        StructType schema = new StructType();
        for (String name : messageColumns()) schema = schema.add(name, DataTypes.StringType);
        return session.createDataFrame(
                ofKind(Pieces.MESSAGES)
                        .map(piece -> RowFactory.create(messageCells(piece).toArray())),
                schema);
    }

    private List<String> messageColumns() {
        return Stream.concat(
                        seriesColumns.stream(),
                        Stream.of("level", "message").map(name -> seriesColumns.contains(name) ? name + "_" : name))
                .toList();
    }

    private static List<String> messageCells(String[] piece) {
        return Stream.concat(Pieces.series(piece).stream(), Stream.of(Pieces.kind(piece), Pieces.text(piece)))
                .toList();
    }

    /** Returns the lines of the command's CSV, with the header at the top of each partition. */
    Dataset<String> csv() {
        return lines(tables.map(Pieces::text));
    }

    Dataset<String> messagesAsCsv() {
        String header = SplitTable.csvLine(messageColumns()) + "\n";
        return lines(ofKind(Pieces.MESSAGES)
                .map(piece -> header + SplitTable.csvLine(messageCells(piece)))
                .repartition(1));
    }

    private Dataset<String> lines(JavaRDD<String> withHeaders) {
        return session.createDataset(
                withHeaders.mapPartitions(SparkResult::withOneHeader).rdd(), Encoders.STRING());
    }

    private static Iterator<String> withOneHeader(Iterator<String> texts) {
        return new Iterator<>() {
            private boolean isFirst = true;

            @Override
            public boolean hasNext() {
                return texts.hasNext();
            }

            @Override
            public String next() {
                String text = texts.next().stripTrailing();
                int from = isFirst ? 0 : text.indexOf('\n') + 1;
                isFirst = false;
                return text.substring(from);
            }
        };
    }

    /** Frees the memory and the disk that the results take on the executors. */
    public void release() {
        pieces.unpersist();
    }
}
