package org.episcope.generator.diagnostics;

/** A place in a model's text. Lines and columns count from 1, columns in code points. */
public record Position(int line, int column) {
    /** Stands for the file as a whole. */
    public static final Position START = new Position(1, 1);
}
