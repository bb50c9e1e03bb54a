//! The BDD package.
