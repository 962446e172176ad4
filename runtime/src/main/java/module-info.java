/** What generated models and observers need at run time. It depends on the JDK's base module alone. */
module org.episcope.runtime {
    requires static org.jspecify;

    exports org.episcope.runtime;
    exports org.episcope.runtime.internal;
}
