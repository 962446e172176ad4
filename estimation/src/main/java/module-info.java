/** Tables in, estimates out, for any generated observer. */
@SuppressWarnings("requires-automatic") // Hipparchus has no module descriptors.
module org.episcope.estimation {
    requires transitive org.episcope.runtime;
    requires de.siegmar.fastcsv;
    requires hipparchus.core;
    requires hipparchus.ode;
    requires hipparchus.optim;
    requires org.apache.commons.compress;
    requires org.dhatim.fastexcel.reader;
    requires static org.jspecify;

    exports org.episcope.estimation;
}
