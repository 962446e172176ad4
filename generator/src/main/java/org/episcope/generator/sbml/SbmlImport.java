package org.episcope.generator.sbml;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.episcope.generator.diagnostics.Diagnostics;

/**
 * An SBML model translated into the text of an Episcope model.
 *
 * @param notes the choices that the importer made, such as the unit of time
 * @param warnings the ways in which the model differs from the file, or needs the user's attention
 * @param origins for each line of the text, the line of the SBML file that it comes from
 */
public record SbmlImport(String text, List<String> notes, List<String> warnings, List<Integer> origins) {
    /** The size of the largest file that is read. */
    public static final int MOST_BYTES = 20 << 20;

    /**
     * Translates a file. Its formulas are followed by recursion, so a large one needs a deep stack.
     *
     * @param infected the states that hold the infection; none to have them inferred
     * @throws NotImported if the file is not valid SBML, or uses what the language lacks
     * @throws IllegalArgumentException if one of the infected is not a state
     */
    public static SbmlImport of(String fileName, String xml, List<String> infected) {
        SbmlFile file = new SbmlFile(Xml.read(xml));
        try {
            return of(fileName, new Translation(file), infected);
        } catch (NotImported refusal) {
            throw refusal.line() > 0 ? refusal : file.model.refused(String.valueOf(refusal.getMessage()));
        }
    }

    private static SbmlImport of(String fileName, Translation model, List<String> given) {
        List<String> states = model.symbols.all().stream()
                .filter(symbol -> symbol.isState)
                .map(symbol -> symbol.id)
                .toList();
        for (String name : given) {
            if (!states.contains(name))
                throw new IllegalArgumentException("--infected: `" + Names.plain(name)
                        + "` is not one of the states, which are " + Diagnostics.quote(states));
        }
        Infection infection = new Infection(model.symbols, model.flows);
        List<String> infected = given.isEmpty()
                ? infection.infected()
                : given.stream().distinct().toList();
        List<String> counted = infection.infections(Set.copyOf(infected)).stream()
                .filter(flow -> !flow.id().isEmpty())
                .map(Flows.Flow::id)
                .toList();
        TimeUnit unit = TimeUnit.of(model.file.model);
        ModelWriter writer = new ModelWriter(model);
        String text = writer.write(fileName, unit, infected, counted);
        List<String> notes = new ArrayList<>(List.of(unit.explanation()));
        List<String> warnings = new ArrayList<>(model.file.warnings);
        if (infected.isEmpty())
            warnings.add(
                    "no flow looks like an infection, so the model has no line `infected`. For R0, name those states with --infected");
        else if (given.isEmpty())
            notes.add("The infected states are taken to be " + String.join(", ", infected)
                    + ". If that is wrong, name them with --infected.");
        model.symbols
                .names
                .renamed()
                .forEach((id, name) -> notes.add(
                        "The language does not allow the name `" + Names.plain(id) + "`, so it is `" + name + "`."));
        notes.add("Edit the lines marked EDIT, so that the output is what your data report.");
        return new SbmlImport(text, List.copyOf(notes), List.copyOf(warnings), List.copyOf(writer.origins));
    }
}
