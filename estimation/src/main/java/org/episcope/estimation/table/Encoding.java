package org.episcope.estimation.table;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * The character encoding of a text file.
 *
 * @param isGuess whether the encoding was detected heuristically, because neither the file nor the options determine it
 */
record Encoding(Charset charset, boolean isGuess) {
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final int SAMPLE_BYTES = 1 << 20;

    /**
     * The code pages that are tried, in this order, to find one under which the file contains the non-ASCII names that
     * the user gave.
     */
    private static final List<String> LEGACY = List.of(
            "windows-1252",
            "windows-1250",
            "windows-1251",
            "windows-31j",
            "GB18030",
            "x-windows-949",
            "Big5",
            "EUC-JP",
            "windows-1253",
            "windows-1254",
            "windows-1257",
            "ISO-8859-2",
            "KOI8-R",
            "x-MacRoman",
            "IBM850");

    /**
     * Matches bytes that suggest a non-Latin script. Such scripts produce long runs of bytes above 127, whereas an
     * accented letter in Western text has ASCII letters beside it.
     */
    private static final Pattern OTHER_SCRIPT =
            Pattern.compile("[\\xa1-\\xff]{4}|(?:[\\x81-\\x9f\\xe0-\\xea][\\x40-\\xfc]){2}(?<=[\\x81-\\x9f]..{0,2})");

    /** Matches, within a word, a byte that is a letter in Windows-1250 but is a symbol or undefined in Windows-1252. */
    private static final Pattern CENTRAL = Pattern.compile(
            "[a-zA-Z][\\xb3\\xb9\\xbf\\xbe\\x8d\\x9d\\x8f\\x9f][a-z\\xe0-\\xff]|[\\xa3\\x8f\\xaf\\x8d][a-z\\xe0-\\xff]{2}");

    /** Returns the encoding; {@code sought} are words that the user expects in the file. */
    static Encoding of(Source source, Collection<String> sought) throws IOException {
        Charset given = source.encoding();
        if (given != null) {
            if (!decodes(source, given))
                throw new DataException(source.name() + ": this is not text in " + given.name()
                        + "; name another with --encoding, or leave that out");
            return new Encoding(given, false);
        }
        Charset unicode = unicode(source);
        if (unicode != null) return new Encoding(unicode, false);
        byte[] sample;
        try (InputStream in = source.open()) {
            sample = in.readNBytes(SAMPLE_BYTES);
        }
        Charset guess = guess(sample);
        List<String> words = sought.stream()
                .filter(word -> word.chars().anyMatch(c -> c > 127))
                .map(Text::fold)
                .toList();
        Optional<Charset> shown = Stream.concat(
                        Stream.of(guess),
                        LEGACY.stream().filter(Charset::isSupported).map(Charset::forName))
                .filter(charset ->
                        !words.isEmpty() && words.stream().allMatch(Text.fold(new String(sample, charset))::contains))
                .findFirst();
        return new Encoding(shown.orElse(guess), shown.isEmpty());
    }

    private static @Nullable Charset unicode(Source source) throws IOException {
        byte[] head = source.head();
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
        if (zeros[0] + zeros[1] > head.length - lastText || (lastText == 0 && head.length > 0))
            throw new DataException(source.name() + ": this is not a text file or an .xlsx workbook");
        return mark.startsWith("efbbbf") || decodes(source, StandardCharsets.UTF_8) ? StandardCharsets.UTF_8 : null;
    }

    /**
     * Returns whether the file is valid in a charset. The check stops early at a line that is too long to be read
     * anyway.
     */
    private static boolean decodes(Source source, Charset charset) throws IOException {
        try (Reader reader = new InputStreamReader(source.open(), charset.newDecoder())) {
            char[] chunk = new char[1 << 16];
            long lineLength = 0;
            for (int read = reader.read(chunk);
                    read >= 0 && lineLength <= Line.LONGEST_ROW;
                    read = reader.read(chunk)) {
                int start = read;
                while (start > 0 && chunk[start - 1] != '\n' && chunk[start - 1] != '\r') start--;
                lineLength = (start == 0 ? lineLength : 0) + read - start;
            }
            return true;
        } catch (CharacterCodingException foreign) {
            return false;
        }
    }

    private static Charset guess(byte[] sample) {
        String asUnicode = new String(sample, StandardCharsets.UTF_8);
        long stray = asUnicode.chars().filter(c -> c == 0xfffd).count();
        if (asUnicode.chars().filter(c -> c > 127).count() > 5 * stray) return StandardCharsets.UTF_8;
        String bytes = new String(sample, StandardCharsets.ISO_8859_1);
        if (!OTHER_SCRIPT.matcher(bytes).find()) return CENTRAL.matcher(bytes).find() ? named("windows-1250") : WESTERN;
        // The detector is unreliable on a few words, and mistakes some Chinese text for Cyrillic, so check its result
        // against these byte patterns.
        boolean isPaired = Pattern.compile("[\\x80-\\xff]+")
                .matcher(bytes)
                .results()
                .allMatch(run -> run.group().length() % 2 == 0);
        boolean isCyrillic = bytes.chars()
                .noneMatch(c -> c > 127
                        && c < 0xc0
                        && "\u00a8\u00b8\u00b2\u00b3\u00af\u00bf\u00aa\u00ba\u00b9\u00ab\u00bb\u00a0\u0096\u0097"
                                        .indexOf(c)
                                < 0);
        UniversalDetector detector = new UniversalDetector();
        detector.handleData(sample);
        detector.dataEnd();
        String found = Objects.requireNonNullElse(detector.getDetectedCharset(), "");
        if (Set.of("SHIFT_JIS", "GB18030", "BIG5", "EUC-JP", "EUC-KR").contains(found)) return named(found);
        if (bytes.chars().filter(c -> c > 0x80 && c < 0xa0).count() * 4
                > bytes.chars().filter(c -> c > 127).count()) return named("SHIFT_JIS");
        if (isPaired && !isCyrillic) return named("GB18030");
        boolean isShort = bytes.chars().filter(c -> c > 127).count() < 200;
        return isShort || found.isEmpty() ? (isCyrillic ? named("windows-1251") : WESTERN) : named(found);
    }

    /**
     * Returns the charset with a name, or Windows-1252 if it is not supported. Shift-JIS is read as windows-31j, the
     * superset that Windows writes.
     */
    private static Charset named(String name) {
        String wider = name.equals("SHIFT_JIS") ? "windows-31j" : name;
        return Charset.isSupported(wider) ? Charset.forName(wider) : WESTERN;
    }

    /** Returns the encoding's familiar name for messages, or the empty string for valid Unicode. */
    String name() {
        String name = charset.name();
        if (name.startsWith("UTF")) return isGuess ? "UTF-8 with stray bytes" : "";
        return name.equals("windows-31j")
                ? "Shift-JIS"
                : name.equals("GB18030") ? "GBK" : name.replace("windows", "Windows");
    }
}
