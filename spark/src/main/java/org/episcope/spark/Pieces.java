package org.episcope.spark;

import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.Score;
import org.episcope.estimation.SplitTable;

/**
 * Encodes a series' result as string arrays, which any of Spark's serializers can store. Each array, or piece, holds
 * its kind, its text, and then the values that identify the series.
 */
final class Pieces {
    static final String ROWS = "rows";
    static final String SCORE = "score";
    static final String ERROR = "error";
    static final Set<String> MESSAGES = Set.of("note", "warning", ERROR);

    private Pieces() {}

    static Stream<String[]> of(SplitTable.Part part) {
        BiFunction<String, String, String[]> piece = (kind, text) ->
                Stream.concat(Stream.of(kind, text), part.series().stream()).toArray(String[]::new);
        return Stream.of(
                        Stream.of(part.header() + part.csv())
                                .filter(text -> !text.isEmpty())
                                .map(text -> piece.apply(ROWS, text)),
                        part.scores().stream().map(score -> piece.apply(SCORE, text(score))),
                        part.notes().stream().map(text -> piece.apply("note", text)),
                        part.warnings().stream().map(text -> piece.apply("warning", text)),
                        Stream.of(part.failure())
                                .filter(text -> !text.isEmpty())
                                .map(text -> piece.apply(ERROR, text)))
                .flatMap(pieces -> pieces);
    }

    static String kind(String[] piece) {
        return piece[0];
    }

    static String text(String[] piece) {
        return piece[1];
    }

    static List<String> series(String[] piece) {
        return List.of(piece).subList(2, piece.length);
    }

    private static String text(Score score) {
        return Stream.of(
                        score.horizon(),
                        score.forecasts(),
                        score.score(),
                        score.baseline(),
                        score.within50(),
                        score.within95(),
                        score.target())
                .map(String::valueOf)
                .collect(Collectors.joining("\t"));
    }

    static Score score(String[] piece) {
        String[] parts = text(piece).split("\t", 7);
        double[] numbers =
                Stream.of(parts).limit(6).mapToDouble(Double::parseDouble).toArray();
        return new Score(parts[6], (int) numbers[0], (int) numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]);
    }
}
