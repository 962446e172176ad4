package org.episcope.estimation.table;

import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Predicate;
import org.episcope.estimation.DataException;

/** The records of a file under one way of splitting it. */
interface Sheet {
    /** Hands over the records in order, until the reader returns false. */
    void read(Predicate<Line> reader) throws IOException;

    /** Returns what separates the cells: a space for any run of white space, and 0 in a workbook. */
    char separator();

    /** Returns what is worth telling the user about this way of reading, or the empty string. */
    String describe();

    /** Returns what a message calls a line. */
    default String lineName(long number) {
        return Long.toString(number);
    }

    /** Returns what the user should know of this way of reading. */
    default List<String> warnings() {
        return List.of();
    }

    /** Returns the ways in which a source could be read, the likeliest first. */
    static List<Sheet> candidates(Source source) throws IOException {
        byte[] head;
        try (InputStream in = source.open()) {
            head = in.readNBytes(4096);
        }
        String magic = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (magic.equals("504b0304")) return WorkbookSheet.all(source);
        if (magic.equals("d0cf11e0"))
            throw new DataException(
                    source.name() + ": this is an old or encrypted Excel file; save it as .xlsx or CSV");
        if (magic.startsWith("1f8b"))
            throw new DataException(source.name() + ": this file is compressed; unpack it first");
        return TextSheet.all(source, head);
    }
}
