package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;

/** A value that is reported beside the states. */
public record Derived(String name, Expr value) {}
