/**
 * What every generated class has: its layout, parameters, ranges and inputs. It may import numerics and snapshots.
 */
@NullMarked
package org.episcope.runtime.internal.model;

import org.jspecify.annotations.NullMarked;
