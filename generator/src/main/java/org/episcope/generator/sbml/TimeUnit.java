package org.episcope.generator.sbml;

import java.util.List;
import org.episcope.generator.graph.Formula;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * The unit of time of the imported model. The file's numbers are never converted to another unit.
 *
 * @param explanation a sentence that says which unit was taken, and why
 */
record TimeUnit(String name, String explanation) {
    static TimeUnit of(Xml model) {
        String id = model.get("timeUnits").isEmpty() ? "time" : model.get("timeUnits");
        List<Xml> units = model.list("UnitDefinitions").stream()
                .filter(definition -> definition.get("id").equals(id))
                .flatMap(definition -> definition.list("Units").stream())
                .toList();
        double seconds = id.equals("second") ? 1 : Double.NaN;
        if (units.size() == 1 && units.get(0).get("kind").equals("second")) {
            Xml unit = units.get(0);
            seconds = unit.number("multiplier").orElse(Term.ONE).value()
                    * Math.pow(10, unit.number("scale").orElse(Term.ZERO).value());
        }
        for (String name : List.of("day", "week", "month", "year")) {
            double ratio = seconds / (86_400 * TimeLayout.days(name));
            if (Math.abs(ratio - 1) < 0.02 || (Double.isNaN(seconds) && id.matches("(?i)" + name + "s?")))
                return new TimeUnit(name, "The unit of time is the " + name + ", as the file states.");
        }
        return new TimeUnit(
                "day",
                (Double.isFinite(seconds)
                                ? "The file's unit of time is " + Formula.number(seconds)
                                        + " s, which the language lacks"
                                : "The file states no unit of time")
                        + ", so each unit is taken as a day. If that is wrong, change the line `time day` or the rates.");
    }
}
