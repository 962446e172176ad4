/** Tables in, estimates out, for any generated observer. */
@SuppressWarnings("requires-automatic") // Hipparchus and juniversalchardet have no module descriptors.
module org.episcope.estimation {
    requires transitive org.episcope.runtime;
    requires com.github.albfernandez.juniversalchardet;
    requires com.google.gson;
    requires de.siegmar.fastcsv;
    requires hipparchus.core;
    requires hipparchus.ode;
    requires hipparchus.optim;
    requires hipparchus.stat;
    requires java.xml;
    requires org.apache.commons.compress;
    requires org.dhatim.fastexcel.reader;
    requires static org.jspecify;

    exports org.episcope.estimation;
}
