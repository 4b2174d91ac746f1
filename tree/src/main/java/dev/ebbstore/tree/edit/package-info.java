/**
 * Changes of single entries. {@link dev.ebbstore.tree.edit.Editor} is the path copy of the paper: it copies the nodes
 * between the root and the entry that another version can reach, and changes the others in place.
 */
package dev.ebbstore.tree.edit;
