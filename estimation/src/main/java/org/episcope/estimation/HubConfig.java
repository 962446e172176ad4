package org.episcope.estimation;

import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The configuration of a hubverse forecast hub: {@code tasks.json} and {@code admin.json}. */
final class HubConfig {
    private static final long MOST_BYTES = 16 << 20;

    final Path tasksFile;
    final Node tasks;

    /** The folder that has a folder for each model. */
    final Path outputFolder;

    /** A node of a JSON document. A missing key gives an empty node, so calls can be chained without null checks. */
    record Node(JsonElement json) {
        Node get(String key) {
            return new Node(
                    json.isJsonObject() && json.getAsJsonObject().has(key)
                            ? json.getAsJsonObject().get(key)
                            : JsonNull.INSTANCE);
        }

        boolean exists() {
            return !json.isJsonNull();
        }

        String text() {
            return json.isJsonPrimitive() ? json.getAsString() : "";
        }

        double number(double otherwise) {
            return json.isJsonPrimitive() && json.getAsJsonPrimitive().isNumber() ? json.getAsDouble() : otherwise;
        }

        List<String> keys() {
            return json.isJsonObject() ? List.copyOf(json.getAsJsonObject().keySet()) : List.of();
        }

        List<Node> items() {
            return json.isJsonArray()
                    ? json.getAsJsonArray().asList().stream().map(Node::new).toList()
                    : List.of();
        }

        List<String> texts() {
            return items().stream().map(Node::text).toList();
        }

        /** Returns the values that a task ID or an output type allows, the required ones first. */
        List<String> allowed() {
            List<String> all = new ArrayList<>(get("required").texts());
            all.addAll(get("optional").texts());
            return all;
        }
    }

    HubConfig(Path folder) {
        tasksFile = folder.resolve("hub-config/tasks.json");
        tasks = read(tasksFile);
        Path adminFile = folder.resolve("hub-config/admin.json");
        Node admin = Files.exists(adminFile) ? read(adminFile) : new Node(JsonNull.INSTANCE);
        if (admin.get("file_format").exists()
                && !admin.get("file_format").texts().contains("csv"))
            throw new DataException(adminFile + ": the hub takes no CSV files, and Episcope writes no other kind");
        outputFolder = folder.resolve(
                admin.get("model_output_dir").exists()
                        ? admin.get("model_output_dir").text()
                        : "model-output");
        if (!outputFolder
                .toAbsolutePath()
                .normalize()
                .startsWith(folder.toAbsolutePath().normalize()))
            throw new DataException(adminFile + ": `model_output_dir` lies outside the hub's folder");
    }

    private static Node read(Path file) {
        try {
            if (Files.size(file) > MOST_BYTES)
                throw new DataException(file + ": a hub's configuration may have 16 MiB at most");
            return new Node(JsonParser.parseString(Files.readString(file)));
        } catch (IOException failure) {
            throw Assignments.unreadable(file.toString(), failure);
        } catch (JsonParseException damaged) {
            Throwable cause = damaged.getCause() == null ? damaged : damaged.getCause();
            throw new DataException(file + ": this is not JSON: "
                    + String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
        }
    }

    DataException error(String message) {
        return new DataException(tasksFile + ": " + message);
    }
}
