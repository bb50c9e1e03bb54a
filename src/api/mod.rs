//! The library's public interface.

mod engine;
