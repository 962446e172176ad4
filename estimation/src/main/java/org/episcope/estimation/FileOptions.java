package org.episcope.estimation;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.episcope.estimation.series.ExtraFile;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * The options for reading an additional file, such as a table of inputs. Each method has the same meaning as the method
 * of that name in {@link DataReader}.
 */
public final class FileOptions {
    private final List<String> sheets = new ArrayList<>();
    private @Nullable Charset encoding;
    private String time = "";
    private String timeAs = "";

    FileOptions() {}

    /** Names the file's time column, or several columns separated by commas. */
    public FileOptions time(String columns) {
        time = columns;
        return this;
    }

    /** Sets the format of the file's times. */
    public FileOptions timeAs(String form) {
        Objects.requireNonNull(TimeFormatDetector.recogniser(form));
        timeAs = form;
        return this;
    }

    /** Selects a sheet of a workbook. If this is called several times, the sheets are stacked. */
    public FileOptions sheet(String name) {
        sheets.add(name);
        return this;
    }

    /** Names the file's character encoding. */
    public FileOptions encoding(String name) {
        encoding = charset(name);
        return this;
    }

    static Charset charset(String name) {
        try {
            return Charset.forName(name.strip().replace(' ', '-'));
        } catch (IllegalArgumentException unknown) {
            throw new IllegalArgumentException(
                    "--encoding " + Text.quote(name)
                            + " is not known; some that are: UTF-8, Shift_JIS, GBK, Windows-1250, Windows-1251",
                    unknown);
        }
    }

    ExtraFile open(Source source) throws IOException {
        return new ExtraFile(source.readAs(encoding, sheets), time, timeAs);
    }
}
