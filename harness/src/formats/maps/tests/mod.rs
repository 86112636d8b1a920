//! Small files of our own in each format.
