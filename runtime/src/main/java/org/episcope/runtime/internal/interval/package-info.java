/**
 * The interval observers, which compute guaranteed bounds on the states. This package imports no other kind of
 * observer.
 */
@NullMarked
package org.episcope.runtime.internal.interval;

import org.jspecify.annotations.NullMarked;
