package dev.ebbstore.tree;

import java.util.function.LongBinaryOperator;

/**
 * What a tree keeps of the values below each branch entry.
 *
 * @param identity the result for no values
 * @param function associative; always applied in key order, so it need not be commutative
 */
public record Monoid(long identity, LongBinaryOperator function) {}
