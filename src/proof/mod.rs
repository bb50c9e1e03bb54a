//! Resolution proofs and their compression.
