package org.episcope.estimation.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import org.episcope.estimation.DataException;

/** A text file split at one separator. */
record TextSheet(Source source, Charset charset, char separator) implements Sheet {
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    static List<Sheet> all(Source source, byte[] head) throws IOException {
        Charset charset = charset(source, head);
        return ",;\t| "
                .chars()
                .<Sheet>mapToObj(separator -> new TextSheet(source, charset, (char) separator))
                .toList();
    }

    private static Charset charset(Source source, byte[] head) throws IOException {
        String mark = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (mark.equals("fffe0000")) return Charset.forName("UTF-32LE");
        if (mark.equals("0000feff")) return Charset.forName("UTF-32BE");
        int[] zeros = new int[2];
        for (int i = 0; i < head.length; i++) zeros[i % 2] += head[i] == 0 ? 1 : 0;
        if (mark.startsWith("fffe") || (zeros[1] > head.length / 4 && zeros[0] * 8 < zeros[1]))
            return StandardCharsets.UTF_16LE;
        if (mark.startsWith("feff") || (zeros[0] > head.length / 4 && zeros[1] * 8 < zeros[0]))
            return StandardCharsets.UTF_16BE;
        int lastText = head.length;
        while (lastText > 0 && head[lastText - 1] == 0) lastText--;
        if (zeros[0] + zeros[1] > head.length - lastText || (lastText == 0 && head.length > 0)) {
            throw new DataException(source.name() + ": this is not a text file or an .xlsx workbook");
        }
        try (Reader reader = new InputStreamReader(source.open(), StandardCharsets.UTF_8.newDecoder())) {
            char[] chunk = new char[1 << 16];
            long lineLength = 0;
            for (int read = reader.read(chunk);
                    read >= 0 && lineLength <= Line.LONGEST_ROW;
                    read = reader.read(chunk)) {
                for (int i = 0; i < read; i++) lineLength = chunk[i] == '\n' || chunk[i] == '\r' ? 0 : lineLength + 1;
            }
            return StandardCharsets.UTF_8;
        } catch (CharacterCodingException notUtf8) {
            return mark.startsWith("efbbbf") ? StandardCharsets.UTF_8 : WINDOWS;
        }
    }

    @Override
    public void read(Predicate<Line> reader) throws IOException {
        long line = 0;
        try (BufferedReader text = new BufferedReader(new InputStreamReader(source.open(), charset));
                CsvReader<CsvRecord> csv = CsvReader.builder()
                        .fieldSeparator(separator)
                        .maxBufferSize(Line.LONGEST_ROW)
                        .ofCsvRecord(separator == ' ' ? new SingleSpaced(text) : text)) {
            text.mark(1);
            if (text.read() != 0xfeff) text.reset();
            for (CsvRecord row : csv) {
                line = row.getStartingLineNumber();
                if (!reader.test(Line.of(source.name(), line, row.getFields()))) return;
            }
        } catch (CsvParseException tooLong) {
            if (tooLong.getCause() instanceof DataException cause) throw cause;
            throw new DataException(source.name() + ":" + (line + 1) + ": a row may have " + Line.LONGEST_ROW
                    + " characters and " + Line.MOST_CELLS + " cells at most; is a quotation mark left open?");
        } catch (UncheckedIOException failure) {
            throw failure.getCause();
        }
    }

    @Override
    public String describe() {
        return charset.equals(WINDOWS) ? "Windows-1252" : "";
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
