package org.episcope.generator.syntax;

import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.diagnostics.Position;

/** Splits a model into tokens. Comments are discarded here, so their contents never reach a later stage. */
final class Lexer {
    private static final Pattern NUMBER =
            Pattern.compile("(?:[0-9]+(?:\\.(?!\\.)[0-9]*)?|\\.[0-9]+)(?:[eE][-+]?[0-9]+)?");
    private static final List<String> PAIRS = List.of("->", "..", "<=", ">=", "==", "!=");
    private static final Pattern DATE =
            Pattern.compile("(?:1[89]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}(?![0-9]|\\.(?!\\.)|[eE][-+]?[0-9])");
    /**
     * A quoted label. It excludes the characters that could end a subscript, an option's name, or a Java comment or
     * string.
     */
    private static final Pattern LABEL = Pattern.compile("\"(?! )[-+<>≤≥–./()_'&% \\p{L}\\p{M}\\p{N}]++(?<! )\"");

    private static final String SINGLES = "+-*/^()[]{},:=~'<>";
    private static final Set<String> CONTINUING =
            Set.of("+", "-", "*", "/", "^", ",", "=", "~", "->", "..", "<", "<=", ">", ">=", "at");
    private static final Map<Integer, String> LOOKALIKES = Map.of(
            0x2212, "-", 0x2013, "-", 0x2019, "'", 0x2032, "'", 0x00d7, "*", 0x00b7, "*", 0x2192, "->", 0x2264, "<=",
            0x2265, ">=", 0x2260, "!=");

    private final Diagnostics diagnostics;
    private final List<Token> tokens = new ArrayList<>();

    private Lexer(Diagnostics diagnostics) {
        this.diagnostics = diagnostics;
    }

    static List<Token> read(String text, Diagnostics diagnostics) {
        Lexer lexer = new Lexer(diagnostics);
        int number = 0;
        for (String line : text.lines().toList()) lexer.readLine(line, ++number);
        Position end = lexer.tokens.isEmpty()
                ? Position.START
                : lexer.tokens.get(lexer.tokens.size() - 1).position();
        lexer.tokens.add(new Token(Token.Type.END_OF_FILE, "", end));
        return lexer.joinContinuedLines();
    }

    private void readLine(String line, int number) {
        Matcher digits = NUMBER.matcher(line);
        Matcher date = DATE.matcher(line);
        Matcher label = LABEL.matcher(line);
        int column = 1;
        for (int at = 0; at < line.length() && line.charAt(at) != '#'; ) {
            int c = line.codePointAt(at);
            int end = at + Character.charCount(c);
            boolean space = Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xfeff;
            if (!space) {
                Token.Type type = Token.Type.SYMBOL;
                if (Character.isLetter(c) || c == '_') {
                    type = Token.Type.NAME;
                    while (end < line.length() && continuesName(line.codePointAt(end)))
                        end = line.offsetByCodePoints(end, 1);
                } else if (label.region(at, line.length()).lookingAt()) {
                    type = Token.Type.LABEL;
                    end = label.end();
                } else if (date.region(at, line.length()).lookingAt()) {
                    type = Token.Type.DATE;
                    end = date.end();
                } else if (digits.region(at, line.length()).lookingAt()) {
                    type = Token.Type.NUMBER;
                    end = digits.end();
                } else if (PAIRS.contains(line.substring(at, Math.min(at + 2, line.length())))) {
                    end = at + 2;
                } else if (SINGLES.indexOf(c) < 0) {
                    type = Token.Type.INVALID;
                }
                add(new Token(
                        type,
                        Normalizer.normalize(line.substring(at, end), Normalizer.Form.NFC),
                        new Position(number, column)));
            }
            column += line.codePointCount(at, end);
            at = end;
        }
        tokens.add(new Token(Token.Type.END_OF_LINE, "", new Position(number, column)));
    }

    private static boolean continuesName(int c) {
        int type = Character.getType(c);
        return Character.isLetterOrDigit(c)
                || c == '_'
                || (c >= 0x2080 && c <= 0x2089)
                || type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK;
    }

    private void add(Token token) {
        if (token.text().length() > Limits.NAME_LENGTH) {
            throw diagnostics.tooLarge(
                    token.position(), "a name or number may have " + Limits.NAME_LENGTH + " characters at most");
        }
        if (token.type() == Token.Type.INVALID) {
            int c = token.text().codePointAt(0);
            boolean visible = !Character.isISOControl(c) && Character.getType(c) != Character.FORMAT;
            String code = String.format(Locale.ROOT, "U+%04X", c);
            diagnostics.error(
                    Code.BAD_CHARACTER,
                    token.position(),
                    "the character " + (visible ? "`" + token.text() + "` (" + code + ")" : code)
                            + " has no meaning here",
                    c == '"'
                            ? "a label between quotation marks may hold letters, digits, inner spaces and - + < > . / ( ) _ ' & %"
                            : LOOKALIKES.containsKey(c) ? "did you mean `" + LOOKALIKES.get(c) + "`?" : "");
        }
        tokens.add(token);
    }

    /**
     * Removes the line ends inside brackets and after operators. A bracket that is never closed does not continue its
     * line.
     */
    private List<Token> joinContinuedLines() {
        int[] depthChange = new int[tokens.size()];
        Deque<Integer> open = new ArrayDeque<>();
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            if (token.is("(") || token.is("[")) {
                open.push(i);
            } else if ((token.is(")") || token.is("]")) && !open.isEmpty()) {
                depthChange[open.pop()] = 1;
                depthChange[i] = -1;
            } else if (token.is("=")) {
                open.clear();
            }
        }
        List<Token> joined = new ArrayList<>();
        int depth = 0;
        for (int i = 0; i < tokens.size(); i++) {
            depth += depthChange[i];
            boolean continues = depth > 0
                    || (!joined.isEmpty()
                            && CONTINUING.contains(joined.get(joined.size() - 1).text()));
            if (tokens.get(i).type() != Token.Type.END_OF_LINE || !continues) joined.add(tokens.get(i));
        }
        return joined;
    }
}
