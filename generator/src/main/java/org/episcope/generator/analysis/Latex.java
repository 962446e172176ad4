package org.episcope.generator.analysis;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Op;

/** Writes formulas, names and text for LaTeX. A long formula has no tall fractions or brackets, so that lines can break in it. */
final class Latex {
    /** A part of at most this many characters in the model language is kept on one line. */
    private static final int SHORT = 130;

    private static final List<String> GREEK = List.of(
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega"
                    .split(" "));
    private static final List<String> CAPITALS =
            List.of("Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega".split(" "));

    /**
     * Splits a name into its stem, the rest of the word, a {@code _star} suffix, its subscripts, its stage number and
     * its primes.
     */
    private static final Pattern NAME =
            Pattern.compile("(?s)(.\\p{Ll}*)(.*?)(_star)?(?:\\[(.*)])?(?: stage (\\d+))?('*)");

    private Latex() {}

    static String of(Shown shown) {
        String relation =
                switch (shown.relation) {
                    case "<=" -> " \\le ";
                    case ">=" -> " \\ge ";
                    default -> " " + shown.relation + " ";
                };
        return shown.sides.stream()
                .map(side -> Shown.isTooLong(side) ? "\\text{(too long to print)}" : of(side))
                .collect(Collectors.joining(relation));
    }

    private static boolean isShort(Expr node) {
        return text(Formula.of(node).replace("_star", "")).length() <= SHORT;
    }

    private static String of(Expr node) {
        List<Expr> of = node.arguments();
        return switch (node.op()) {
            case CONSTANT -> number(Formula.of(node));
            case VARIABLE ->
                switch (node.role()) {
                    case LOWER -> "\\underline{" + name(node.name()) + "}";
                    case UPPER -> "\\overline{" + name(node.name()) + "}";
                    default -> name(node.name());
                };
            case ADD -> of(of.get(0)) + " + " + of(of.get(1));
            case SUBTRACT -> of(of.get(0)) + " - " + factor(of.get(1));
            case NEGATE -> "-" + factor(of.get(0));
            case MULTIPLY ->
                factor(of.get(0))
                        + (factor(of.get(1)).matches("(?s)\\d.*") ? " \\cdot " : "\\,\\allowbreak ")
                        + factor(of.get(1));
            case DIVIDE ->
                isShort(of.get(0)) && isShort(of.get(1))
                        ? "\\frac{" + of(of.get(0)) + "}{" + of(of.get(1)) + "}"
                        : factor(of.get(0)) + " \\mathbin{\\big/} " + base(of.get(1));
            case POWER, SLOPE_POWER ->
                of.get(1).is(0.5) && isShort(of.get(0))
                        ? "\\sqrt{" + of(of.get(0)) + "}"
                        : (of.get(0).isVariable() ? "{" + of(of.get(0)) + "}" : bracket(of.get(0))) + "^{"
                                + of(of.get(1)) + "}";
            case IF_LESS, IF_AT_MOST ->
                "\\operatorname{if}\\bigl(" + of(of.get(0)) + (node.op() == Op.IF_LESS ? " < " : " \\le ")
                        + of.subList(1, 4).stream().map(Latex::of).collect(Collectors.joining(",\\allowbreak "))
                        + "\\bigr)";
            default ->
                "\\operatorname{" + node.op().function() + "}"
                        + bracket(
                                of.stream().map(Latex::of).collect(Collectors.joining(",\\allowbreak ")),
                                isShort(node));
        };
    }

    private static String factor(Expr node) {
        boolean isSum = node.op() == Op.ADD
                || node.op() == Op.SUBTRACT
                || node.op() == Op.NEGATE
                || (node.isConstant() && node.value() < 0);
        return isSum ? bracket(node) : of(node);
    }

    private static String base(Expr node) {
        return node.isVariable() ? of(node) : bracket(node);
    }

    private static String bracket(Expr node) {
        return bracket(of(node), isShort(node));
    }

    private static String bracket(String content, boolean isShort) {
        return isShort ? "\\left(" + content + "\\right)" : "\\bigl(" + content + "\\bigr)";
    }

    /** Converts a number from the notation of the model language to LaTeX. */
    static String number(String text) {
        return text.replaceFirst("(.*) / (.*)", "\\\\tfrac{$1}{$2}")
                .replaceFirst("e(-?\\d+)", " \\\\cdot 10^{$1}")
                .replace(" * ", "")
                .replace("pi", "\\pi ")
                .replace("inf", "\\infty ");
    }

    /** Writes {@code beta1}, {@code muV} and {@code I[old]} with subscripts, and other words in italics. */
    static String name(String name) {
        Matcher parts = NAME.matcher(name);
        if (!parts.matches()) return word(name);
        String stem = parts.group(1);
        String rest = parts.group(2).replaceFirst("^_", "");
        if (!rest.matches("\\d*") && symbol(stem).isEmpty() && stem.length() > 1) {
            stem += parts.group(2);
            rest = "";
        }
        String below = Stream.of(rest, parts.group(4), parts.group(5))
                .filter(part -> part != null && !part.isEmpty())
                .map(part -> "\\mathrm{" + text(part).replaceAll("^.*[^\\w,].*$", "\\\\text{$0}") + "}")
                .collect(Collectors.joining(","));
        return word(stem)
                + (below.isEmpty() ? "" : "_{" + below + "}")
                + (parts.group(3) == null ? parts.group(6) : "^{*}");
    }

    private static String word(String word) {
        if (word.matches("[A-Za-z]")) return word;
        return symbol(word).isEmpty() ? "\\textit{" + text(word) + "}" : symbol(word);
    }

    /** Returns the command for a Greek letter, given its name or the letter itself, or else an empty text. */
    private static String symbol(String word) {
        int place = word.length() == 1 ? word.toLowerCase(Locale.ROOT).charAt(0) - 'α' : -1;
        String name = place >= 0 && place < GREEK.size() ? GREEK.get(place) : word;
        if (place >= 0 && Character.isUpperCase(word.charAt(0)))
            name = name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1);
        return (GREEK.contains(name) && !name.equals("omicron")) || CAPITALS.contains(name) ? "\\" + name + " " : "";
    }

    /** Escapes any text. A letter that LaTeX's base fonts lack is written as its code point. */
    static String text(String text) {
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(letter -> {
            String own = Character.toString(letter);
            String plain = Normalizer.normalize(own, Normalizer.Form.NFKD);
            if ("#$%&_{}".contains(own)) out.append('\\').append(own);
            else if ("<>|".contains(own)) out.append("\\ensuremath{" + own + "}");
            else if ("\\^~\"".contains(own)) out.append("\\texttt{\\symbol{" + letter + "}}");
            else if (plain.matches("[ -~]")) out.append(plain.matches("[\\w ]") || letter < 128 ? plain : "?");
            else if (letter < 256 && plain.matches("[A-Za-z]\\p{M}")) out.append(own);
            else if (!symbol(own).isEmpty()) out.append("\\ensuremath{" + symbol(own) + "}");
            else out.append(String.format(Locale.ROOT, "(U+%04X)", letter));
        });
        return out.toString();
    }
}
