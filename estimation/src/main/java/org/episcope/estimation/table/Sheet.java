package org.episcope.estimation.table;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.episcope.estimation.DataException;

/** The records of a file under one way of splitting it. */
interface Sheet {
    /** Passes the records to {@code reader} in order, until it returns false. */
    void read(Predicate<Line> reader) throws IOException;

    /** Returns what separates the cells: a space for any run of white space, and 0 in a workbook. */
    char separator();

    /** Returns what is worth telling the user about this way of reading, or the empty string. */
    String describe();

    /** Returns a line's number as messages show it. */
    default String lineName(long number) {
        return Long.toString(number);
    }

    /** Returns the warnings about this way of reading the file. */
    default List<String> warnings() {
        return List.of();
    }

    /** Returns a caveat about this way of reading that may explain why a name is not found, or the empty string. */
    default String caveat() {
        return "";
    }

    /** Returns the ways in which a source could be read, the likeliest first; {@code sought} are words expected in it. */
    static List<Sheet> candidates(Source source, Collection<String> sought) throws IOException {
        if (FileKind.of(source) == FileKind.ZIP) return WorkbookSheet.all(source);
        if (!source.sheets().isEmpty())
            throw new DataException(source.name() + ": this file is not a workbook, so --sheet does not apply to it");
        return TextSheet.all(source, sought);
    }
}
