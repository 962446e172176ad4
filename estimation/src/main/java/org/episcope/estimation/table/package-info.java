/**
 * Reads a file's bytes into columns of text, and detects the encoding, the separator or sheet, and the time columns and
 * their format. This package may import {@code time} and {@code text}.
 */
@NullMarked
package org.episcope.estimation.table;

import org.jspecify.annotations.NullMarked;
