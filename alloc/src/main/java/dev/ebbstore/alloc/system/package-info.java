/** Gets blocks from the operating system, within the limits of the JVM, the container and the machine. */
package dev.ebbstore.alloc.system;
