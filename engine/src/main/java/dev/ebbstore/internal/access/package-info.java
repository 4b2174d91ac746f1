/** What one call on an open view can read and change, on encoded keys. It knows nothing of opening or closing. */
package dev.ebbstore.internal.access;
