package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.runtime.Observer;
import org.junit.jupiter.api.Test;

class AccessorNamesTest {
    /** A new member of the runtime that an accessor could clash with would rename that accessor, and break its callers. */
    @Test
    void noMemberOfTheRuntimeClashesWithAnAccessor() {
        String observers =
                "output y1 = I1\nobserver A: ekf { measure y2 }\nobserver B: high_gain { theta = 1 }\nobserver C: interval { tolerance = 1 }\nobserver D: luenberger { poles = [-1] }\nobserver E: particle { measure y2 }\n";
        String base = "model M\nstate I1 = 1 in [0, 1]\nI1' = -I1\noutput y2 = I1 ~ normal(1)\n" + observers;
        Built plain = Built.of(base);
        Set<String> members = new TreeSet<>();
        for (Object generated : Stream.concat(
                        Stream.of(plain.model()),
                        IntStream.range(0, 5).mapToObj(i -> plain.observer(i, Observer.class)))
                .toList()) {
            for (Class<?> type = generated.getClass().getSuperclass(); type != null; type = type.getSuperclass()) {
                Stream.concat(Stream.of(type.getDeclaredMethods()), Stream.of(type.getMethods()))
                        .filter(method ->
                                Modifier.isPublic(method.getModifiers()) || Modifier.isProtected(method.getModifiers()))
                        .map(Method::getName)
                        .forEach(members::add);
            }
        }
        Built clashing = Built.of(base
                + members.stream().map(name -> "parameter " + name + " = 7\n").collect(Collectors.joining()));
        assertThat(members)
                .contains("update", "snapshot", "rebuilt")
                .allSatisfy(name -> assertThat(clashing.filter().get(name)).isEqualTo(7));
    }
}
