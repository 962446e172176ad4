package org.episcope.generator.check;

import java.util.List;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.syntax.Statement;

/**
 * One declared name, or one element of a declared array.
 *
 * @param places for each subscript that names a whole index, this element's position in that index and the index's size
 */
record Element(String name, Statement.Declaration declaration, Bindings bindings, List<Place> places, Scope scope) {
    record Place(int index, int size) {}

    Statement.Sort sort() {
        return declaration.sort();
    }

    Position position() {
        return declaration.target().position();
    }
}
