package org.episcope.generator.analysis;

import java.util.List;

/** Where an analysis is written for a reader.  */
interface Page {
    /** Returns a name as it must stand in a sentence to be set as mathematics. */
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
