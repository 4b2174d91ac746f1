/** Cursors and other queries. They borrow a tree, change no reference count, and are wait-free. */
package dev.ebbstore.tree.read;
