package org.episcope.benchmarks;

import org.episcope.models.TwoStageSiFilter;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.kalman.KalmanProbe;

/** Creates the implementations to compare, from names of the form case/implementation, such as {@code seir/ejml}. */
final class Races {
    private Races() {}

    static Contender of(String name) {
        SeirEquations small = new SeirEquations(1);
        SeirEquations large = new SeirEquations(16);
        return switch (name) {
            case "seir/generated" -> new Contender.Generated(new EndemicFixed(), small.rows(), 1);
            case "seir/hipparchus" -> new HipparchusFilter(small);
            case "seir/ejml" -> new EjmlFilter(small);
            case "seir/hand" -> new UnrolledFilter();
            case "ages/generated" -> new Contender.Generated(new AgesFixed(), large.rows(), 1);
            case "ages/hipparchus" -> new HipparchusFilter(large);
            case "ages/ejml" -> new EjmlFilter(large);
            case "highGain/generated" -> new Contender.Generated(new StagesFixed(), PaperObservers.HighGain.ROWS, 1);
            case "highGain/hand" -> new PaperObservers.HighGain();
            case "placed/generated" -> new Contender.Generated(new BirthsPlaced(), PaperObservers.Placed.ROWS, 1);
            case "placed/hand" -> new PaperObservers.Placed();
            case "interval/generated" -> new Contender.Generated(boxed(), PaperObservers.Bounds.ROWS, 1);
            case "interval/hand" -> new PaperObservers.Bounds();
            case "usual/generated" -> new Contender.Generated(new EndemicUsual(), Contender.rowsAround(800), 7);
            case "usual/hipparchus" -> new DormandPrinceFilter(Contender.rowsAround(800));
            case "stiff/generated", "stiff/explicit" ->
                new Contender.Generated(atEquilibrium(name.endsWith("explicit")), Contender.rowsAround(1066.6), 10);
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static Observer boxed() {
        BirthsBounds observer = new BirthsBounds();
        observer.setInitial("S", 0.3, 0.45);
        observer.setInitial("I", 0.05, 0.07);
        return observer;
    }

    private static Observer atEquilibrium(boolean explicit) {
        TwoStageSiFilter filter = new TwoStageSiFilter();
        filter.setInitial("S", 0.230769);
        filter.setInitial("I1", 1333.256);
        filter.setInitial("I2", 1066.605);
        if (explicit) new KalmanProbe(filter).keepExplicit();
        return filter;
    }
}
