package org.episcope.runtime;

/** What an input does between the times at which its values are given. */
public enum InputKind {
    /** It moves in a straight line from each value to the next. */
    LINE,
    /** It keeps each value until the next. */
    HELD,
    /** Each value is a total over a period, which the model sees as a constant rate during that period. */
    COUNTED
}
