package org.episcope.estimation.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Extracts from a model's source text what the report shows: the comment on each declaration, and the lines that assume
 * a fixed number.
 */
public final class ModelNotes {
    private static final int MOST_LINES = 200;
    private static final int LONGEST = 200;
    private static final Pattern DECLARATION =
            Pattern.compile("(?:state|derived|output|parameter|input|uncertain)\\s+([\\p{L}_][\\p{L}\\p{N}_]*)");
    private static final Pattern ASSUMPTION = Pattern.compile(
            "(?:(?:constant|let|flow|jump|delay|output|uncertain|input|track|diffusion|environmental|demographic)\\b|\\S+'\\s*=)");
    private static final Pattern NUMBER = Pattern.compile("(?<![\\p{L}\\p{N}_])\\d");

    private static final Pattern DELAY = Pattern.compile("delay .* by ([\\p{L}\\p{N}_.]+)( in \\S+ stages)?( for .*)?");

    /** The mean of each delay that is given as one number or one name. */
    final List<String> delays = new ArrayList<>();

    final Map<String, String> labels = new LinkedHashMap<>();

    /** The lines that assume a fixed number, each as a pair of the line and its comment. */
    final List<List<String>> assumptions = new ArrayList<>();

    /** Reads a model that has been checked. */
    public ModelNotes(String text) {
        String open = "";
        String comment = "";
        for (String line : text.lines().toList()) {
            String[] parts = line.split("#", 2);
            open = (open + " " + parts[0]).strip().replaceAll("\\s+", " ");
            if (parts.length > 1 && comment.isEmpty() && !open.isEmpty()) comment = shortened(parts[1].strip());
            if (isUnfinished(open) && open.length() < 10 * LONGEST) continue;
            Matcher declaration = DECLARATION.matcher(open);
            if (declaration.lookingAt() && !comment.isEmpty()) labels.putIfAbsent(declaration.group(1), comment);
            Matcher delay = DELAY.matcher(open);
            if (delay.matches()) delays.add(delay.group(1));
            if (ASSUMPTION.matcher(open).lookingAt() && NUMBER.matcher(open).find() && assumptions.size() < MOST_LINES)
                assumptions.add(List.of(shortened(open), comment));
            open = "";
            comment = "";
        }
    }

    private static boolean isUnfinished(String statement) {
        long depth = statement
                .chars()
                .map(c -> c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0)
                .sum();
        return depth > 0 || (!statement.isEmpty() && "+-*/^,=~".indexOf(statement.charAt(statement.length() - 1)) >= 0);
    }

    private static String shortened(String text) {
        return text.length() <= LONGEST ? text : text.substring(0, LONGEST) + " ...";
    }
}
