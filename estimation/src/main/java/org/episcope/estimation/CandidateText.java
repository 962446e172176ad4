package org.episcope.estimation;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.runtime.Description;

/** Reads the text of {@code --candidate}. */
final class CandidateText {
    private static final Pattern MEASUREMENT = Pattern.compile("(\\S+)\\s+(at|every)\\s+(\\S.*)");

    private CandidateText() {}

    static double time(String text, Description names) {
        if (!SimulationTimes.isDate(text)) return Period.inUnit(text, names.timeUnit());
        LocalDate origin = names.origin()
                .orElseThrow(() -> new IllegalArgumentException("the model has no dates, so " + text
                        + " cannot be converted to a time; give it a line such as `time " + names.timeUnit()
                        + " from 2020-01-01`"));
        return Period.inUnit(
                ChronoUnit.DAYS.between(origin, Assignments.date(text, text).orElseThrow()) + "d", names.timeUnit());
    }

    /**
     * Parses a candidate such as {@code survey: positive at 70, 140, tested=1000}. The name is followed by measurements
     * and settings, separated by commas. A bare time, like 140 here, adds a time to the preceding measurement.
     */
    static Candidate read(String text, Description names) {
        String[] halves = text.split(":", 2);
        IllegalArgumentException misread = new IllegalArgumentException("--candidate " + Text.quote(text)
                + " must be written like \"survey: positive at 70, 140, tested=1000\" or \"sewer: virus every 7\"");
        if (halves.length < 2 || halves[0].isBlank()) throw misread;
        Candidate candidate = Candidate.named(halves[0].strip());
        String output = "";
        for (String written : halves[1].split(",(?![^\\[]*])", -1)) {
            String part = written.strip();
            Matcher measurement = MEASUREMENT.matcher(part);
            if (part.contains("=")) {
                Map.Entry<String, String> pair = Assignments.split("--candidate", part);
                candidate = candidate.with(pair.getKey(), Assignments.number(part, pair.getValue()));
            } else if (measurement.matches() && measurement.group(2).equals("every")) {
                candidate =
                        candidate.every(measurement.group(1), Period.inUnit(measurement.group(3), names.timeUnit()));
                output = "";
            } else {
                output = measurement.matches() ? measurement.group(1) : output;
                if (output.isEmpty() || part.isEmpty()) throw misread;
                for (String time : (measurement.matches() ? measurement.group(3) : part).split("\\s+(and\\s+)?", -1))
                    candidate = candidate.at(output, time(time, names));
            }
        }
        return candidate;
    }
}
