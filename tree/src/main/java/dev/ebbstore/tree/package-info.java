/**
 * Persistent B+-trees whose nodes are reference-counted tuples. {@link dev.ebbstore.tree.Tree} describes one type of
 * tree and answers point queries. Each package uses only those that are listed before it:
 *
 * <ul>
 *   <li>{@code node}: the bytes of leaves and branches;
 *   <li>this package;
 *   <li>{@code read}: cursors and other queries;
 *   <li>{@code edit}: changes of one entry, by path copying;
 *   <li>{@code bulk}: union, intersection, difference, filter and multi-insert;
 *   <li>{@code delta}: what differs between two versions of a tree.
 * </ul>
 */
package dev.ebbstore.tree;
