package org.episcope.generator.model;

import java.util.List;
import java.util.Locale;

/** The kinds of observer, with the lines that each one's block may hold besides {@code measure} and {@code step}. */
public enum Kind {
    EKF("track", "demographic", "environmental", "diffusion"),
    HIGH_GAIN("theta"),
    HIGH_GAIN_EKF("theta", "q", "r"),
    LUENBERGER("poles", "gain"),
    INTERVAL("tolerance", "tighten", "gain");

    private final String lines;

    Kind(String... own) {
        lines = "measure step " + String.join(" ", own);
    }

    /** Returns the kind as the language spells it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the first words of the lines that its block may hold. */
    public List<String> lines() {
        return List.of(lines.split(" ", -1));
    }
}
