package org.episcope.estimation.table;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;

/**
 * One record of a file, with its cells trimmed.
 *
 * @param number the line on which it starts
 * @param merged the cells that are merged with one above, and repeat its text
 */
public record Line(long number, List<String> cells, Set<Integer> merged) {
    static final int MOST_CELLS = 16_384;
    static final int LONGEST_CELL = 32_767;
    static final int LONGEST_ROW = 1 << 20;

    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#N/\\p{Lu}|#NV|#[¡¿]?[\\p{Lu}/0]+[!?]");

    Line(long number, List<String> cells) {
        this(number, cells, Set.of());
    }

    public static Line of(String file, long number, List<String> raw) {
        if (raw.size() > MOST_CELLS)
            throw new DataException(file + ":" + number + ": a row may have " + MOST_CELLS + " cells at most");
        String[] cells = new String[raw.size()];
        for (int i = 0; i < cells.length; i++) {
            if (raw.get(i).length() > LONGEST_CELL) {
                throw new DataException(file + ":" + number + ": a cell may have " + LONGEST_CELL
                        + " characters at most; is a quotation mark left open?");
            }
            cells[i] = Text.trim(raw.get(i));
        }
        return new Line(number, Arrays.asList(cells));
    }

    public String cell(int index) {
        return index < cells.size() ? cells.get(index) : "";
    }

    /** Returns the number of cells up to the last that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isEmpty()) width--;
        return width;
    }

    /**
     * Returns whether the line starts with {@code #}. A spreadsheet error such as {@code #N/A} or {@code #DIV/0!} is a
     * value, and does not start a comment.
     */
    boolean isComment() {
        return cell(0).startsWith("#") && !SPREADSHEET_ERROR.matcher(cell(0)).matches();
    }
}
