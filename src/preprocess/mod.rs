//! Preprocessing of clauses, one technique a file.
