/** The binary layouts of leaves, branches and large values, and the cells that hold keys and values on the heap. */
package dev.ebbstore.tree.node;
