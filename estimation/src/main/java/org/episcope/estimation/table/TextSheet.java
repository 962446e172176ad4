package org.episcope.estimation.table;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.episcope.estimation.DataException;

/** A text file split at one separator. */
record TextSheet(Source source, Encoding encoding, char separator) implements Sheet {
    static List<Sheet> all(Source source, Collection<String> sought) throws IOException {
        Encoding encoding = Encoding.of(source, sought);
        FileKind.refuseOtherTexts(source, new String(source.head(), encoding.charset()));
        return ",;\t| "
                .chars()
                .<Sheet>mapToObj(separator -> new TextSheet(source, encoding, (char) separator))
                .toList();
    }

    @Override
    public void read(Predicate<Line> reader) throws IOException {
        long line = 0;
        try (BufferedReader text = new BufferedReader(new InputStreamReader(source.open(), encoding.charset()));
                CsvReader<CsvRecord> csv = CsvReader.builder()
                        .fieldSeparator(separator)
                        .commentStrategy(CommentStrategy.READ)
                        .maxBufferSize(Line.LONGEST_ROW)
                        .ofCsvRecord(separator == ' ' ? new SingleSpaced(text) : text)) {
            text.mark(1);
            if (text.read() != 0xfeff) text.reset();
            for (CsvRecord row : csv) {
                line = row.getStartingLineNumber();
                if (!reader.test(
                        Line.of(source.name(), line, row.isComment() ? split("#" + row.getField(0)) : row.getFields())))
                    return;
            }
        } catch (CsvParseException tooLong) {
            if (tooLong.getCause() instanceof DataException cause) throw cause;
            throw new DataException(source.name() + ":" + (line + 1) + ": a row may have " + Line.LONGEST_ROW
                    + " characters and " + Line.MOST_CELLS + " cells at most; is a quotation mark left open?");
        } catch (UncheckedIOException failure) {
            throw failure.getCause();
        }
    }

    /**
     * Splits a line that starts with {@code #}, because it may be a header or a row instead of a comment. It is split
     * separately, so that an unclosed quotation mark in it cannot affect the following lines.
     */
    private List<String> split(String line) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .ofCsvRecord(line)
                .iterator()
                .next()
                .getFields();
    }

    @Override
    public String describe() {
        return encoding.name() + (encoding.isGuess() ? ", unless --encoding names another" : "");
    }

    @Override
    public String caveat() {
        return encoding.isGuess()
                ? "the file was read as " + encoding.name() + "; if names look garbled, give its --encoding"
                : "";
    }

    /** Turns each run of spaces and tabs between two cells into one space, and drops those at the ends of a line. */
    private static final class SingleSpaced extends Reader {
        private final Reader text;
        private boolean inLine;
        private int held = -1;

        SingleSpaced(Reader text) {
            this.text = text;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = 0;
            for (boolean spaced = false; count < length; ) {
                int c = held >= 0 ? held : text.read();
                held = -1;
                if (c < 0) break;
                if (c == ' ' || c == '\t') {
                    spaced = inLine;
                    continue;
                }
                inLine = c != '\n' && c != '\r';
                if (spaced && inLine) held = c;
                buffer[offset + count++] = spaced && inLine ? ' ' : (char) c;
                spaced = false;
            }
            return count == 0 && length > 0 ? -1 : count;
        }

        @Override
        public void close() throws IOException {
            text.close();
        }
    }
}
