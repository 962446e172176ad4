/** The checked model: indices expanded, names resolved, every expression a node of the graph. It imports only the graph and the runtime's public types. */
@NullMarked
package org.episcope.generator.model;

import org.jspecify.annotations.NullMarked;
