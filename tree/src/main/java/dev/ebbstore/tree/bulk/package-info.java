/** Operations on many entries at once, built on splitting and joining trees. Large ones run on several threads. */
package dev.ebbstore.tree.bulk;
