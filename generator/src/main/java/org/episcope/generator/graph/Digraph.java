package org.episcope.generator.graph;

import java.util.BitSet;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** The transitive closure of a directed graph, computed by Warshall's algorithm. Every node can reach itself. */
public final class Digraph {
    private final List<Integer> nodes;
    private final BitSet[] reached;

    public Digraph(List<Integer> nodes, BiPredicate<Integer, Integer> hasEdge) {
        this.nodes = nodes;
        reached = new BitSet[nodes.size()];
        for (int a = 0; a < reached.length; a++) {
            reached[a] = new BitSet();
            for (int b = 0; b < reached.length; b++)
                reached[a].set(b, a == b || hasEdge.test(nodes.get(a), nodes.get(b)));
        }
        for (int via = 0; via < reached.length; via++) {
            for (BitSet from : reached) {
                if (from.get(via)) from.or(reached[via]);
            }
        }
    }

    public boolean leads(int from, int to) {
        return reached[nodes.indexOf(from)].get(nodes.indexOf(to));
    }

    /** Returns the strongly connected components. */
    public List<List<Integer>> components() {
        return IntStream.range(0, reached.length)
                .mapToObj(a -> reached[a].stream()
                        .filter(b -> reached[b].get(a))
                        .mapToObj(nodes::get)
                        .toList())
                .distinct()
                .toList();
    }
}
