package org.episcope.generator.analysis;

import java.util.List;

/** An analysis as plain text, with formulas in the model language. */
final class TextPage implements Page {
    private final StringBuilder text = new StringBuilder();

    TextPage(String model) {
        text.append("Model ").append(model).append('\n');
    }

    @Override
    public String name(String name) {
        return name;
    }

    @Override
    public void heading(String title) {
        text.append('\n').append(title).append('\n');
    }

    @Override
    public void sentence(String content) {
        text.append("  ").append(content).append('\n');
    }

    @Override
    public void list(String lead, List<Shown> formulas) {
        sentence(lead + " "
                + String.join(", ", formulas.stream().map(Shown::toString).toList()));
    }

    @Override
    public void formula(String name, Shown formula) {
        sentence("  " + (name.isEmpty() ? "" : name + " = ") + formula);
    }

    @Override
    public void matrix(String name, Analysis.Matrix matrix) {
        matrix.entries()
                .forEach((row, entries) ->
                        entries.forEach((column, entry) -> formula(name + "[" + row + ", " + column + "]", entry)));
    }

    @Override
    public String finish() {
        return text.toString();
    }
}
