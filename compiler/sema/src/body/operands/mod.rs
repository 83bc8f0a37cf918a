//! Gives operands their types, and makes their code.

mod ahead;
mod coercion;
mod collections;
mod conversions;
mod settling;
