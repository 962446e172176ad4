/**
 * jqwik properties that any generated model and observer must have. The tests that the Maven goal
 * {@code generate-tests} writes extend the classes here.
 */
@NullMarked
package org.episcope.testing;

import org.jspecify.annotations.NullMarked;
