package org.episcope.generator.model;

import java.util.Optional;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A {@code track} line.
 *
 * @param revert the time constant of mean reversion towards the declared value, if there is any
 * @param isLogit whether the random walk is on the logit scale of the parameter's range
 */
public record Tracking(Position position, Expr drift, Optional<Expr> revert, boolean isLogit) {}
