package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Messages;
import org.episcope.generator.ModelText;
import org.episcope.generator.Selection;
import org.episcope.runtime.EstimationException;

/**
 * The table and the messages of a job that was described in the words of the command line. The status is 0 for success, 1 for bad
 * data and 2 for a bad setting.
 */
record Ran(int status, String out, String err) {
    static final Path ROOT = Path.of(System.getProperty("episcope.root", ".."));
    static final Path RIO = ROOT.resolve("examples/rio-dengue-cases.csv");
    static final Path SCHOOL = ROOT.resolve("examples/school-flu-cases.csv");

    /** Each text is split at its spaces; a path stays whole. */
    static Ran command(Object... parts) {
        return piped("", parts);
    }

    /** Takes the text that the file name {@code -} stands for. */
    static Ran piped(String input, Object... parts) {
        Caller caller = new Caller(input, arguments(parts));
        int status = 1;
        try {
            status = caller.call() ? 0 : 1;
        } catch (DataException | EstimationException failure) {
            caller.error(failure.getMessage());
        } catch (IllegalArgumentException refused) {
            caller.error(refused.getMessage());
            status = 2;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        Ran ran = new Ran(status, caller.table(), caller.messages());
        assertThat(ran.err).doesNotContain("Exception");
        assertThat(ran.out).doesNotContain("NaN");
        return ran;
    }

    /** Returns the model in a file, or the catalogue's model of that name. */
    static ModelText model(Object name) {
        Path file = Path.of(name.toString());
        try {
            return ModelText.read(
                    Files.isRegularFile(file)
                            ? file
                            : ROOT.resolve("models/src/main/epi/org/episcope/models/" + name + ".epi"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static <T> Supplier<T> load(Object model, Selection selection, Class<T> type) {
        return Caller.compile(model(model), selection, type, Messages.NONE);
    }

    static String[] arguments(Object... parts) {
        return Stream.of(parts)
                .flatMap(part -> part instanceof String text
                        ? Stream.of(text.split(" ")).filter(word -> !word.isEmpty())
                        : Stream.of(part.toString()))
                .toArray(String[]::new);
    }

    /** Returns a file of other people's data, or skips the test where they are absent. */
    static Path shared(String name) {
        Path file = ROOT.resolve("../shared/data").resolve(name);
        assumeTrue(Files.exists(file), "the public data files are not beside the project");
        return file;
    }

    Ran ok() {
        assertThat(status).as(err).isZero();
        return this;
    }

    List<String> rows() {
        return out.lines().skip(1).toList();
    }

    List<String> cells(String name) {
        int column = List.of(out.lines().findFirst().orElse("").split(",")).indexOf(name);
        assertThat(column).as("column %s; %s", name, err).isNotNegative();
        return rows().stream()
                .map(row -> row.split(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)", -1)[column])
                .toList();
    }

    double[] column(String name) {
        return cells(name).stream()
                .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell.replace("inf", "Infinity")))
                .toArray();
    }
}
