package org.episcope.runtime;

/** What an input does between the times at which its values are given. */
public enum InputKind {
    /** It moves in a straight line from each value to the next. */
    LINE,
    /** It keeps each value until the next. */
    HELD,
    /** Each value is an amount over a period, which the model sees as an even rate. */
    COUNTED
}
