package org.episcope.estimation.forecast;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.TrackedValues;

/** Changes to parameters and inputs that apply from the last row of data onwards. */
public record Scenario(String name, List<Change> changes) {
    static final Scenario UNCHANGED = new Scenario("unchanged", List.of());

    private static final Pattern CHANGE = Pattern.compile("([^=*]+?)\\s*(\\*?)=\\s*(\\S+)");

    /**
     * A change to one parameter or input: either a new value, which is a number or a date, or a factor to multiply it
     * by.
     */
    public record Change(String target, boolean isFactor, String value) {
        @Override
        public String toString() {
            return target + (isFactor ? " × " : " = ") + value;
        }

        private double number() {
            String[] parts = value.split("/", 2);
            double number = Numbers.parse(parts[0], '.') / (parts.length == 1 ? 1 : Numbers.parse(parts[1], '.'));
            if (!Double.isFinite(number))
                throw new IllegalArgumentException(Text.quote(value) + " is not a number such as 0.6 or 1/7");
            return number;
        }

        private double of(Observer observer, double before) {
            if (isFactor || !value.matches("\\d{4}-\\d\\d-\\d\\d")) return isFactor ? before * number() : number();
            try {
                return observer.timeOf(LocalDate.parse(value).minusDays(1));
            } catch (DateTimeException impossible) {
                throw new IllegalArgumentException("there is no date " + value, impossible);
            }
        }
    }

    /** Reads {@code name: p=v, q*=f}. */
    public static Scenario parse(String text) {
        int colon = text.indexOf(':');
        List<Change> changes = new ArrayList<>();
        for (String part : text.substring(colon + 1).split(",(?![^\\[]*])", -1)) {
            Matcher change = CHANGE.matcher(part.strip());
            if (colon < 1 || text.substring(0, colon).isBlank() || !change.matches())
                throw new IllegalArgumentException(
                        "a scenario is written \"name: p=v, q*=factor\", not " + Text.quote(text));
            changes.add(new Change(
                    change.group(1).replace(" ", ""), !change.group(2).isEmpty(), change.group(3)));
        }
        return new Scenario(text.substring(0, colon).strip(), List.copyOf(changes));
    }

    /**
     * Returns the known names that match a name: the name itself, or the elements of an array. Throws if there are
     * none.
     */
    static List<String> elements(String what, String name, String model, List<String> known) {
        List<String> found = known.stream()
                .filter(each -> each.equals(name) || each.startsWith(name + "["))
                .toList();
        if (found.isEmpty())
            throw new IllegalArgumentException("there is no " + what + " " + Text.quote(name) + "; the model " + model
                    + " has " + Text.list(known, 20));
        return found;
    }

    /** Applies the changes to an observer whose current time is the forecast's origin. */
    void applyTo(Observer observer, Horizon horizon) {
        Description names = observer.description();
        List<String> known = Stream.concat(names.parameters().stream(), names.inputs().stream())
                .toList();
        try {
            for (Change change : changes) {
                for (String target : elements("parameter or input", change.target(), names.model(), known)) {
                    if (names.inputs().contains(target)) {
                        changeInput(observer, target, change, horizon);
                    } else if (names.estimates().contains(target)) {
                        changeTracked(observer, target, change);
                    } else {
                        observer.set(target, change.of(observer, observer.get(target)));
                    }
                }
            }
        } catch (IllegalArgumentException refused) {
            throw new IllegalArgumentException(
                    "scenario " + Text.quote(name) + " for " + names.model() + ": " + refused.getMessage(), refused);
        }
    }

    /**
     * Changes the current estimate of a tracked parameter. Its declared value is changed too, because a mean-reverting
     * parameter would otherwise return to the old value.
     */
    private static void changeTracked(Observer observer, String target, Change change) {
        TrackedValues tracked = Capabilities.of(observer, TrackedValues.class)
                .orElseThrow(() -> new IllegalArgumentException(
                        "this observer cannot change `" + target + "` while it tracks it"));
        int position =
                observer.indexOf(target) - observer.description().states().size();
        double declared = change.of(observer, observer.get(target));
        if (change.isFactor()) {
            // A tracked value lies strictly inside its range.
            double low = observer.minimum(target);
            double high = observer.maximum(target);
            double margin = 1e-9 * Math.min(Math.abs(observer.get(target)), high - low);
            observer.set(target, Math.max(low + margin, Math.min(high - margin, declared)));
            tracked.scale(position, change.number());
        } else {
            observer.set(target, declared);
            tracked.fix(position, declared);
        }
    }

    private static void changeInput(Observer observer, String input, Change change, Horizon horizon) {
        boolean isCounted =
                observer.description().inputKind(observer.description().inputs().indexOf(input)) == InputKind.COUNTED;
        Timetable given = horizon.inputs().get(input);
        if (change.isFactor()) {
            if (given == null)
                throw new IllegalArgumentException("`" + input
                        + "` has no data to scale; give it a value, or scale a parameter in its expression");
            observer.setInput(
                    input,
                    given.times(),
                    Arrays.stream(given.values())
                            .map(value -> value * change.number())
                            .toArray());
            return;
        }
        if (!isCounted) {
            observer.setInput(input, new double[] {observer.time()}, new double[] {change.number()});
            return;
        }
        // The scenario's amount is per period of the input's own data, so rescale it if the forecast's period differs.
        double[] known = given == null ? new double[0] : given.times();
        double row = horizon.times()[0] - observer.time();
        double period = known.length < 2 ? row : known[known.length - 1] - known[known.length - 2];
        double amount = change.number() * (Math.abs(Math.log(row / period)) < 0.15 ? 1 : row / period);
        observer.setInput(
                input,
                DoubleStream.concat(DoubleStream.of(observer.time()), Arrays.stream(horizon.times()))
                        .toArray(),
                Arrays.stream(horizon.times()).map(unused -> amount).toArray());
    }
}
