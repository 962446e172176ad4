/**
 * Numbers and words in cells and messages: parsing, formatting and quoting. It imports no other package of Episcope.
 */
@NullMarked
package org.episcope.estimation.text;

import org.jspecify.annotations.NullMarked;
