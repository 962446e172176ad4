package org.episcope.generator.analysis;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Legible;

/**
 * A formula, or a relation between two formulas, prepared for display. In JSON it is a string in the model language.
 */
public final class Shown {
    private static final int LONGEST = 3_900;

    /** One formula, or the two sides of the relation. */
    final List<Expr> sides;

    final String relation;

    private Shown(List<Expr> sides, String relation) {
        this.sides = sides.stream().map(Legible::of).toList();
        this.relation = relation;
    }

    static Shown of(Expr formula) {
        return new Shown(List.of(formula), "");
    }

    /** Creates a relation, such as {@code =} or {@code <=}, between two formulas. */
    static Shown of(Expr left, String relation, Expr right) {
        return new Shown(List.of(left, right), relation);
    }

    /** Returns a formula for display, with common factors cancelled if that makes it shorter. */
    static Shown tidied(Expr formula) {
        return of(Algebra.tidy(Legible.of(formula)));
    }

    static boolean isTooLong(Expr formula) {
        return Formula.of(formula).length() > LONGEST;
    }

    @JsonValue
    @Override
    public String toString() {
        return String.join(
                " " + relation + " ",
                sides.stream()
                        .map(side -> isTooLong(side) ? "(too long to print)" : Formula.of(side))
                        .toList());
    }
}
