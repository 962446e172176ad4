package org.episcope.generator.analysis;

import java.util.List;

/** An output format for the report of an analysis: plain text or LaTeX. */
interface Page {
    /** Marks up a name for use in a sentence, so that it is typeset as mathematics if the format supports that. */
    String name(String name);

    void heading(String title);

    void sentence(String text);

    /** Writes a sentence that ends in a list of short formulas. */
    void list(String lead, List<Shown> formulas);

    /** Writes one formula on a line of its own, after its name if that is not empty. */
    void formula(String name, Shown formula);

    /** Writes a square matrix whose rows and columns have the same names. */
    void matrix(String name, Analysis.Matrix matrix);

    String finish();
}
