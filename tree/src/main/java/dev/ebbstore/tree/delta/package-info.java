/** Compares two versions of a tree, skipping the subtrees that they share, and rebuilds one from the other. */
package dev.ebbstore.tree.delta;
