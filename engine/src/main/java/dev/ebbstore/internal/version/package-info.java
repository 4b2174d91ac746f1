/** The paper's version maintenance in one store: its processes acquire, publish and release versions. */
package dev.ebbstore.internal.version;
