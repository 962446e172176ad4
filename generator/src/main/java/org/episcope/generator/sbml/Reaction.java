package org.episcope.generator.sbml;

import java.util.Map;

/**
 * A reaction, described by its net stoichiometry.
 *
 * @param symbol the symbol whose value is the reaction's rate
 * @param changes the net amount of each species, by id, that one occurrence produces; negative if it is consumed
 */
record Reaction(Symbol symbol, Map<String, Term> changes) {}
