package org.episcope.estimation.text;

import java.text.Normalizer;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Tidying and comparing the text of cells. */
public final class Text {
    private static final Pattern MARKS = Pattern.compile("\\p{M}+");
    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");

    private Text() {}

    /** Removes spaces of every kind from both ends, and the quotation marks of a cell that had a space before them. */
    public static String trim(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isBlank(cell.charAt(from))) from++;
        while (to > from && isBlank(cell.charAt(to - 1))) to--;
        boolean quoted = from > 0 && to - from >= 2 && cell.charAt(from) == '"' && cell.charAt(to - 1) == '"';
        return quoted ? cell.substring(from + 1, to - 1).strip() : cell.substring(from, to);
    }

    private static boolean isBlank(char c) {
        return c <= ' ' || (c >= 0xa0 && (Character.isSpaceChar(c) || c == 0xfeff || c == 0x200b));
    }

    /** Returns a form that ignores letter case, accents and the width of spaces. */
    public static String fold(String text) {
        if (isPlainWord(text)) return text.toLowerCase(Locale.ROOT);
        String bare =
                MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD)).replaceAll("");
        return SPACES.matcher(bare).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    }

    private static boolean isPlainWord(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) <= ' ' || text.charAt(i) > '~') return false;
        }
        return true;
    }

    /** Quotes a cell for a message: short, and with nothing that a terminal would act on. */
    public static String quote(String text) {
        StringBuilder shown = new StringBuilder("`");
        text.codePoints()
                .limit(60)
                .forEach(c -> shown.appendCodePoint(
                        Character.isISOControl(c) || Character.getType(c) == Character.FORMAT ? ' ' : c));
        return shown.append(text.codePointCount(0, text.length()) > 60 ? "...`" : "`")
                .toString();
    }

    /** Quotes several cells, and cuts a long list short. */
    public static String quote(Collection<String> texts) {
        return list(texts.stream().map(Text::quote).toList(), 25);
    }

    /** Joins the first few entries, and counts the rest. */
    public static String list(List<?> entries, int most) {
        String shown = entries.stream().limit(most).map(Object::toString).collect(Collectors.joining(", "));
        return entries.size() > most ? shown + " and " + (entries.size() - most) + " more" : shown;
    }

    /** Returns a number followed by a noun in the singular or plural, such as "1 row" or "3 rows". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
