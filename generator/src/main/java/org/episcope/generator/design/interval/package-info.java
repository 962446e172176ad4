/** The design of interval observers, which give guaranteed bounds. It imports no other kind of observer. */
@NullMarked
package org.episcope.generator.design.interval;

import org.jspecify.annotations.NullMarked;
