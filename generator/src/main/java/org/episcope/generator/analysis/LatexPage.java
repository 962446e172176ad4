package org.episcope.generator.analysis;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An analysis as one LaTeX document, which needs no package beyond amsmath and geometry. */
final class LatexPage implements Page {
    /** A matrix whose columns come to more characters than this is written entry by entry. */
    private static final int WIDEST_MATRIX = 170;

    private static final int MOST_COLUMNS = 8;

    /** The parts of a sentence that are set as mathematics: a name in backticks, R0 with its comparison, and an exponent. */
    private static final Pattern MATHEMATICS = Pattern.compile(
            "`([^` ]+(?: stage \\d+)?)`|\\bR0(?: (<=|<|>) 1|\\^(\\d+))?|(?<![\\w.])-?\\d[\\d.]*e-?\\d+|±|(?<= )-(?=\\d)");

    private final StringBuilder text = new StringBuilder("""
            \\documentclass[11pt]{article}
            \\usepackage{amsmath}
            \\usepackage[a4paper,margin=2cm]{geometry}
            \\setlength{\\parindent}{0pt}
            \\setlength{\\parskip}{6pt}
            \\setlength{\\lineskip}{4pt}
            \\setlength{\\lineskiplimit}{3pt}
            \\newcommand{\\formula}[1]{{\\leftskip=2em\\hangindent=2em$\\displaystyle #1$\\par}}
            \\begin{document}
            \\raggedright
            """);

    LatexPage(String model) {
        text.append("{\\LARGE Model " + Latex.text(model) + "\\par}\n");
    }

    @Override
    public String name(String name) {
        return name.matches("[^ (]+( stage \\d+)?") ? "`" + name + "`" : name;
    }

    @Override
    public void heading(String title) {
        text.append("\n\\section*{" + Latex.text(title) + "}\n");
    }

    private static String prose(String sentence) {
        StringBuilder out = new StringBuilder();
        int from = 0;
        for (Matcher found = MATHEMATICS.matcher(sentence); found.find(); from = found.end()) {
            String formula = found.group(1) != null
                    ? Latex.name(found.group(1))
                    : Latex.number(found.group())
                            .replace("R0", "R_0")
                            .replace("<=", "\\le")
                            .replace("±", "\\pm")
                            .replaceFirst("\\^(\\d+)", "^{$1}");
            out.append(Latex.text(sentence.substring(from, found.start()).replace("`", "")))
                    .append('$')
                    .append(formula)
                    .append('$');
        }
        return out.append(Latex.text(sentence.substring(from).replace("`", ""))).toString();
    }

    @Override
    public void sentence(String content) {
        text.append('\n').append(prose(content.strip())).append('\n');
    }

    @Override
    public void list(String lead, List<Shown> formulas) {
        text.append('\n')
                .append(prose(lead))
                .append(formulas.stream()
                        .map(formula -> "$" + Latex.of(formula) + "$")
                        .collect(Collectors.joining(", ", " ", ".\n")));
    }

    @Override
    public void formula(String name, Shown formula) {
        String lead = name.replaceFirst("^(gain|rate) of .*", "$1 of ");
        String left = lead.equals(name) ? Latex.name(name) : "\\text{" + Latex.text(name) + "}";
        display((name.isEmpty() ? "" : left + " = ") + Latex.of(formula));
    }

    private void display(String formula) {
        text.append("\n\\formula{" + formula + "}\n");
    }

    @Override
    public void matrix(String name, Analysis.Matrix matrix) {
        List<String> names = matrix.states();
        int width = names.stream()
                .mapToInt(column -> 4
                        + matrix.entries().values().stream()
                                .filter(row -> row.containsKey(column))
                                .mapToInt(row -> Latex.text(String.valueOf(row.get(column)))
                                        .length())
                                .max()
                                .orElse(1))
                .sum();
        if (width > WIDEST_MATRIX || names.size() > MOST_COLUMNS) {
            matrix.entries()
                    .forEach((row, entries) -> entries.forEach((column, entry) -> display(
                            name + "_{" + Latex.name(row) + "," + Latex.name(column) + "} = " + Latex.of(entry))));
            return;
        }
        display(name + " = \\begin{pmatrix}"
                + names.stream()
                        .map(row -> matrix.entries().getOrDefault(row, Map.of()))
                        .map(row -> names.stream()
                                .map(column -> Optional.ofNullable(row.get(column))
                                        .map(Latex::of)
                                        .orElse("0"))
                                .collect(Collectors.joining(" & ")))
                        .collect(Collectors.joining(" \\\\[4pt]\n"))
                + "\\end{pmatrix}");
    }

    @Override
    public String finish() {
        return text + "\n\\end{document}\n";
    }
}
